#include "nativekalman.h"

#include <string.h>

int32_t nkal_abi_version(void)
{
    return NKAL_ABI_VERSION;
}

int32_t nkal_struct_size(const char *name)
{
    static const struct {
        const char *name;
        int32_t size;
    } structs[] = {
#include "public_structs.inc" /* listed from the headers by CMake */
    };
    for (size_t i = 0; i < sizeof structs / sizeof structs[0]; i++) {
        if (strcmp(structs[i].name, name) == 0) {
            return structs[i].size;
        }
    }
    return 0;
}
