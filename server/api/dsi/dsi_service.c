#include <strings.h>

#include "api/dsi/dsi_calls.h"

const struct setup *dsi_setup_of(const struct call *call, const char *chip, struct error *error)
{
    if (!call->panel == !*chip) {
        error_set(error, ERROR_INVALID_ARGUMENT,
                  "give either \"panel\", or a \"chip\" such as \"jd9165\" or \"vx049fhp\"");
        return NULL;
    }
    struct settings settings = {0};
    const struct chip *named = call->panel ? NULL : catalogue_find(call->catalogue, chip, error);
    if (!call->panel && !named)
        return NULL;
    if (named)
        chip_load_usual_profile(named, &settings);
    const struct setup *setup = call->panel ? panel_setup(call->panel)
                                            : setup_create(call->catalogue, &settings, NULL, error);
    settings_clear(&settings);
    if (!setup || setup->chip->dsi)
        return setup;
    error_set(error, ERROR_UNIMPLEMENTED, "the %s has no DSI link", setup->chip->name);
    setup_release(setup);
    return NULL;
}

static bool check_option(const struct strap *straps, const char *option, struct error *error)
{
    struct buffer known = {0};
    for (; straps->option && strcasecmp(straps->option, option) != 0; straps++)
        buffer_printf(&known, "%s%s", known.size ? ", " : "", straps->option);
    if (!straps->option)
        error_set(error, ERROR_INVALID_ARGUMENT,
                  "there is no strap option \"%.60s\"; there are: %s", option, buffer_text(&known));
    buffer_clear(&known);
    return straps->option;
}

static const char *wanted_choice(const Panelbench__V1__CalculateStrapsRequest *request,
                                 const struct setup *setup, const struct strap *strap)
{
    for (size_t i = request->n_choices; i-- > 0;) {
        if (strcasecmp(request->choices[i]->option, strap->option) == 0)
            return request->choices[i]->choice;
    }
    const struct dsi_panel_ops *dsi = setup->chip->dsi;
    const char *implied =
        dsi->strap_choice ? dsi->strap_choice(&setup->settings, strap->option) : NULL;
    const char *usual = strap->choices[strap->default_choice].name;
    return implied ? implied : usual ? usual : strap->choices[0].name;
}

static bool put_strap(struct arena *arena, const struct strap *strap, const char *wanted,
                      Panelbench__V1__Strap *message, struct error *error)
{
    const char *known = "";
    message->option = (char *)strap->option;
    message->description = (char *)strap->description;
    message->pins = (char *)strap->pins;
    message->choices = arena_alloc(arena, COUNT_OF(strap->choices), sizeof *message->choices);
    for (size_t i = 0; strap->choices[i].name; i++) {
        message->choices[message->n_choices++] = (char *)strap->choices[i].name;
        known = arena_format(arena, "%s%s%s", known, i ? ", " : "", strap->choices[i].name);
        if (strcasecmp(strap->choices[i].name, wanted) != 0)
            continue;
        message->choice = (char *)strap->choices[i].name;
        message->levels = (char *)strap->choices[i].levels;
        message->is_default = i == strap->default_choice;
    }
    return *message->choice || error_set(error, ERROR_INVALID_ARGUMENT,
                                         "\"%.60s\" is not a choice of %s; there are: %s", wanted,
                                         strap->option, known);
}

static bool call_calculate_straps(struct call *call, struct error *error)
{
    const Panelbench__V1__CalculateStrapsRequest *request = call->request;
    Panelbench__V1__CalculateStrapsResponse *response = call->response;
    const struct setup *setup = dsi_setup_of(call, request->chip, error);
    if (!setup)
        return false;
    const struct strap *straps = setup->chip->dsi->straps;
    bool is_valid = true;
    for (size_t i = 0; is_valid && i < request->n_choices; i++)
        is_valid = check_option(straps, request->choices[i]->option, error);
    while (straps[response->n_straps].option)
        response->n_straps++;
    response->straps =
        message_array(&call->arena, &panelbench__v1__strap__descriptor, response->n_straps);
    for (size_t i = 0; is_valid && i < response->n_straps; i++)
        is_valid = put_strap(&call->arena, &straps[i], wanted_choice(request, setup, &straps[i]),
                             response->straps[i], error);
    setup_release(setup);
    return is_valid;
}

static bool has_active_area(const struct chip *chip, struct error *error)
{
    return (chip->dsi && chip->dsi->active_area) ||
           error_set(error, ERROR_UNIMPLEMENTED, "the %s has no active area to set", chip->name);
}

static Panelbench__V1__ActiveArea *message_area(struct arena *arena, struct active_area area)
{
    Panelbench__V1__ActiveArea *message =
        message_create(arena, &panelbench__v1__active_area__descriptor);
    message->width = area.width;
    message->height = area.height;
    message->scaler = (int)area.scaler + 1;
    message->start_x_px = area.start_x_px;
    message->start_y_px = area.start_y_px;
    message->shift_x_px = area.shift_x_px;
    message->shift_y_px = area.shift_y_px;
    message->input_width = area.input_width;
    message->input_height = area.input_height;
    return message;
}

static bool call_get_active_area(struct call *call, struct error *error)
{
    Panelbench__V1__GetActiveAreaResponse *response = call->response;
    if (!call_needs_panel(call, error))
        return false;
    const struct setup *setup;
    struct model *twin = panel_copy_twin(call->panel, &setup);
    bool has_one = has_active_area(setup->chip, error);
    if (has_one)
        response->area = message_area(&call->arena, setup->chip->dsi->active_area(twin));
    model_destroy(twin);
    setup_release(setup);
    return has_one;
}

static bool call_set_active_area(struct call *call, struct error *error)
{
    const Panelbench__V1__SetActiveAreaRequest *request = call->request;
    const Panelbench__V1__ActiveArea *given = request->area;
    Panelbench__V1__SetActiveAreaResponse *response = call->response;
    struct driver *driver = job_driver(call->job, NEEDS_NOTHING, error);
    if (!has_active_area(driver->chip, error) || !job_driver(call->job, NEEDS_RAILS, error))
        return false;
    struct active_area area = {0};
    if (given)
        area = (struct active_area){given->width,      given->height,     MAX(given->scaler, 1) - 1,
                                    given->start_x_px, given->start_y_px, given->shift_x_px,
                                    given->shift_y_px};
    if (!driver->chip->dsi->set_active_area(driver, &area, error))
        return false;
    response->area =
        message_area(&call->arena, driver->chip->dsi->active_area(driver_twin(driver)));
    return true;
}

const struct handler dsi_service[] = {
    {"DecodePackets", RUN_ON_POOL, call_decode_packets},
    {"EncodePacket", RUN_ON_POOL, call_encode_packet},
    {"CalculateTiming", RUN_ON_POOL, call_calculate_timing},
    {"CalculateGamma", RUN_ON_POOL, call_calculate_gamma},
    {"FitGamma", RUN_ON_POOL, call_fit_gamma},
    {"ReadGamma", RUN_ON_PANEL, call_read_gamma},
    {"WriteGamma", RUN_ON_PANEL, call_write_gamma},
    {"CalculateStraps", RUN_ON_POOL, call_calculate_straps},
    {"GetActiveArea", RUN_ON_POOL, call_get_active_area},
    {"SetActiveArea", RUN_ON_PANEL, call_set_active_area},
    {0},
};
