/* The command line of metapop. */
#include "console/complain.h"
#include "jupyter/kernel.h"
#include "metapop/linalg.h"
#include "plugin/tool.h"
#include "script.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_USAGE = 2 };

static const char usage[] =
    "metapop: populations that grow, compete, hunt and migrate between sites\n"
    "\n"
    "  metapop -e CODE                 Run statements, as in a notebook cell.\n"
    "  metapop run FILE                Run a file of statements; - is standard input.\n"
    "  metapop install [--prefix DIR]  Register the kernel with Jupyter.\n"
    "  metapop kernel -f FILE          Be the kernel; Jupyter runs this.\n"
    "  metapop plugin new NAME         Write a working plugin, in C, to the folder NAME.\n"
    "  metapop plugin build DIR        Compile the .c files of a folder to DIR/DIR.so.\n"
    "  metapop plugin check FILE       Test a plugin's derivatives, lanes and metadata.\n"
    "  metapop manual [models]         Print the reference of commands, or models, as Markdown.\n"
    "  metapop --version, --help\n"
    "\n"
    "Under mpirun or srun, -e and run share each sweep among the ranks.\n"
    "Try: metapop -e 'help()'\n";

static bool print_usage(const char *unused) {
    (void)unused;
    fputs(usage, stdout);
    return true;
}

static bool print_version(const char *unused) {
    (void)unused;
    puts("metapop " METAPOP_VERSION);
    return true;
}

static bool print_manual(const char *unused) {
    (void)unused;
    return script_print_manual(false);
}

static bool print_models(const char *unused) {
    (void)unused;
    return script_print_manual(true);
}

/* One way to call the program: `metapop WORD [FLAG] [OPERAND]`. */
typedef struct form {
    const char *word, *flag, *operand;
    bool (*run)(const char *operand);
} form;

static const form forms[] = {
    {"-e", NULL, "CODE", script_run_code},    {"run", NULL, "FILE", script_run_file},
    {"install", NULL, NULL, kernel_install},  {"install", "--prefix", "DIR", kernel_install},
    {"kernel", "-f", "FILE", kernel_serve},   {"manual", NULL, NULL, print_manual},
    {"--version", NULL, NULL, print_version}, {"--help", NULL, NULL, print_usage},
    {"-h", NULL, NULL, print_usage},          {"plugin", "new", "NAME", plugin_new},
    {"plugin", "build", "DIR", plugin_build}, {"plugin", "check", "FILE", plugin_check},
    {"manual", "models", NULL, print_models},
};
enum { FORM_COUNT = sizeof forms / sizeof *forms };

static bool matches(const form *f, int argc, char **argv) {
    return strcmp(argv[1], f->word) == 0 && argc == 2 + !!f->flag + !!f->operand &&
           (!f->flag || strcmp(argv[2], f->flag) == 0);
}

static int explain_usage(const char *word) {
    bool known = false;
    for (const form *f = forms; f < forms + FORM_COUNT; f++) {
        if (strcmp(word, f->word) != 0)
            continue;
        fprintf(stderr, "%s metapop %s", known ? "   or:" : "usage:", word);
        if (f->flag)
            fprintf(stderr, " %s", f->flag);
        if (f->operand)
            fprintf(stderr, " %s", f->operand);
        fputc('\n', stderr);
        known = true;
    }
    if (!known && access(word, F_OK) == 0)
        complain("unknown command '%s'. To run that file: metapop run %s", word, word);
    else if (!known)
        complain("unknown command '%s'. See metapop --help.", word);
    return EXIT_USAGE;
}

/* The core passes over a name that it does not know, and the last digits would differ unnoticed. */
static bool check_instruction_set(void) {
    const char *name = getenv("METAPOP_ISA");
    if (!name || !*name || strcmp(name, "portable") == 0 || strcmp(name, "avx2") == 0 ||
        strcmp(name, "avx512") == 0)
        return true;
    return complain("METAPOP_ISA is '%s'. Set it to portable, avx2 or avx512, or unset it.", name);
}

static bool run_form(const form *f, const char *operand) {
    /* Were it closed, the next file opened would take its number and receive the output. */
    if (fcntl(STDOUT_FILENO, F_GETFD) < 0)
        return complain("cannot write to standard output: it is closed");
    /* A reader that has gone, or a file at its size limit, is then an ordinary failed write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL); /* were it ignored, how a child ended could not be known */
    if (!check_instruction_set() || !f->run(operand))
        return false;
    if (fflush(stdout) == EOF || ferror(stdout))
        return complain("cannot write to standard output: %s", strerror(errno));
    return true;
}

static void leave_libraries_loaded(int status, void *unused) {
    (void)unused;
    if (mp_linalg_is_busy()) {
        fflush(NULL);
        _exit(status);
    }
}

int main(int argc, char **argv) {
    on_exit(leave_libraries_loaded, NULL);
    if (argc < 2) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    for (const form *f = forms; f < forms + FORM_COUNT; f++)
        if (matches(f, argc, argv))
            return run_form(f, f->operand ? argv[argc - 1] : NULL) ? EXIT_SUCCESS : EXIT_FAILURE;
    return explain_usage(argv[1]);
}
