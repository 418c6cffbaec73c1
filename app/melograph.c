#include "application.h"
#include "base/base.h"

int main(int argc, char **argv)
{
    melo_init();
    g_autoptr(GApplication) application = melo_application_new();
    return g_application_run(application, argc, argv);
}
