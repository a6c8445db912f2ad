/* On a fatal signal, writes the library and the offset of each C frame to a file, and dies. */

#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>
#include <unwind.h>

static int backtrace_file;
static struct sigaction backtrace_replaced[NSIG];

static _Unwind_Reason_Code backtrace_frame(struct _Unwind_Context* context, void* frames_left) {
    int interrupted;
    char* address = (char*)_Unwind_GetIPInfo(context, &interrupted);
    Dl_info library;
    char line[4200];
    /* A return address lies just after its call. */
    address -= !interrupted;
    if (dladdr(address, &library) && library.dli_fname) {
        size_t offset = address - (char*)library.dli_fbase;
        int size = snprintf(line, sizeof line, "frame %zx %.4096s\n", offset, library.dli_fname);
        if (write(backtrace_file, line, size) < 0) return _URC_END_OF_STACK;
    }
    return --*(int*)frames_left ? _URC_NO_REASON : _URC_END_OF_STACK;
}

static void backtrace_handler(int number) {
    int frames_left = 64;
    sigaction(number, &backtrace_replaced[number], NULL);
    _Unwind_Backtrace(backtrace_frame, &frames_left);
    raise(number);
}

static void backtrace_on(int number, int file) {
    /* The handler has a stack of its own, since the fault may be that the stack has overflowed. */
    static char memory[1 << 17];
    stack_t stack = {.ss_sp = memory, .ss_size = sizeof memory};
    struct sigaction action = {.sa_handler = backtrace_handler, .sa_flags = SA_ONSTACK};
    backtrace_file = file;
    sigaltstack(&stack, NULL);
    sigaction(number, &action, &backtrace_replaced[number]);
}
