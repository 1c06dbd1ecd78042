/* What the tests need of a C runtime's static part, which cmake/ZigWindows.cmake does without. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int main(void);

/* main calls this first, to run the constructors that the tests do not have. */
void __main(void) {}

void mainCRTStartup(void)
{
    exit(main());
}

int printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = __stdio_common_vfprintf(0, stdout, format, NULL, arguments);
    va_end(arguments);
    return length;
}
