/* The ncurses workbench. */
#ifndef FDJ_UI_WORKBENCH_H
#define FDJ_UI_WORKBENCH_H

#include "fdj/workflow/work.h"

struct workbench_options {
    const char *theme;                /* or NULL */
    const char *script_name, *script; /* commands to run first, or NULL */
    const char *output;               /* where `export` writes by default, or NULL */
    const struct strings *notices;    /* shown in the message log; or NULL */
    bool ascii, no_mouse;
    bool is_new;    /* the session has just been created */
    bool synthetic; /* a bundled example, which the header says */
};

/* Runs until the user quits, and restores the terminal however it ends. Borrows `work`. */
bool workbench_run(struct work *work, const struct workbench_options *options, struct error *err);

#endif
