#include "test_chips.h"

#include "families/families.h"

struct catalogue *test_catalogue(void)
{
    static struct catalogue *catalogue;
    if (!catalogue)
        catalogue = families_create_catalogue();
    return catalogue;
}
