/* The SCI assembler: source text in memory to an image of program storage. docs/assembler.md has
 * the language. Files reach it through a callback, and its diagnostics leave through another.
 */
#ifndef SCI_ASM_H
#define SCI_ASM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A source file as it was saved: UTF-8, UTF-16 or EBCDIC, in lines or 80-column cards. */
struct sci_source {
    const char *name;
    const void *bytes;
    size_t size;
};

enum sci_severity { SCI_NOTE = 0, SCI_WARNING = 4, SCI_ERROR = 8, SCI_SEVERE = 12 };

struct sci_diagnostic {
    const char *file;
    unsigned line, column; /* from 1 */
    const char *id;        /* "EFA350"; "SCI001" and so on where the macros had no message */
    enum sci_severity severity;
    const char *message;
    const char *text; /* the whole source line */
};

struct sci_asm_options {
    void *context;
    /* Finds the member that `from` (a source's name) copies. The assembler is done with `found`
     * before it calls again. May be NULL. */
    bool (*copy)(void *context, const char *from, const char *member, struct sci_source *found);
    /* Gets each diagnostic, in source order. May be NULL. */
    void (*report)(void *context, const struct sci_diagnostic *diagnostic);
    bool listing;
};

struct sci_symbol {
    const char *name; /* upper case */
    uint32_t value;
    bool is_label; /* an address in the program, where an EQU or DWF is not */
};

/* A statement that made object code. */
struct sci_line {
    uint32_t address, size;
    const char *file;
    unsigned number;
    const char *text; /* its first source line */
    bool is_instruction;
};

struct sci_program {
    uint8_t *object;
    size_t size;
    struct sci_symbol *symbols; /* by name */
    size_t symbol_count;
    struct sci_line *lines; /* by address */
    size_t line_count;
    char *listing;              /* with its cross-reference, if asked for; even after errors */
    enum sci_severity severity; /* the worst reported */
    struct sci_strings *strings;
};

/* Assembles `input`. False if anything of severity 8 or more was reported, and then the object
 * must not be run. Either way, release `program` with sci_program_free. */
bool sci_assemble(struct sci_program *program, const struct sci_source *input,
                  const struct sci_asm_options *options);

/* A program with a copy of `object`, and no symbols or lines. */
void sci_program_from_object(struct sci_program *program, const uint8_t *object, size_t size);
void sci_program_free(struct sci_program *program);

/* Each returns NULL if there is none. Names match in either case. */
const struct sci_symbol *sci_find_symbol(const struct sci_program *program, const char *name);
const struct sci_symbol *sci_label_at(const struct sci_program *program, uint32_t address);
const struct sci_line *sci_line_at(const struct sci_program *program, uint32_t address);

/* Whether `bytes` are an object file, and not text in any encoding. */
bool sci_is_object(const uint8_t *bytes, size_t size);

/* "file:line:column: error: message [EFA350, severity 8]", the line and a caret, each line ended.
 * The caller frees it. */
char *sci_format_diagnostic(const struct sci_diagnostic *diagnostic);

#endif
