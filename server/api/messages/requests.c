/* Checks on fields that many requests share. */
#include "api/call.h"

bool call_needs_panel(const struct call *call, struct error *error)
{
    return call->panel || lab_panel_named(call->lab, "", error);
}

bool chip_select_of(const struct panel_spec *spec, Panelbench__V1__ChipSelect asked,
                    enum chip_select *chips, struct error *error)
{
    *chips = asked == PANELBENCH__V1__CHIP_SELECT__CHIP_SELECT_FIRST    ? CHIP_0
             : asked == PANELBENCH__V1__CHIP_SELECT__CHIP_SELECT_SECOND ? CHIP_1
                                                                        : CHIP_BOTH;
    if (*chips != CHIP_1 || spec->wiring.targets[CHIP_1])
        return true;
    return error_set(error, ERROR_INVALID_ARGUMENT,
                     "this panel has only one chip; leave \"chipSelect\" out");
}
