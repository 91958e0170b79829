#include "api/call.h"
#include "panelbench/v1/chip_file.pb-c.h"

static bool get_chip_file(struct call *call, struct error *error)
{
    const Panelbench__V1__GetChipFileRequest *request = call->request;
    Panelbench__V1__GetChipFileResponse *response = call->response;
    const struct chip *chip = catalogue_find(call->catalogue, request->chip, error);
    response->file = chip ? (Panelbench__V1__ChipFile *)chip->file : NULL;
    return chip;
}

const struct handler chip_service[] = {
    {"GetChipFile", RUN_ON_POOL, get_chip_file},
    {0},
};
