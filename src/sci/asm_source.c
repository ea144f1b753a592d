/* Cuts source files into statements: joins continuations, drops remarks and follows COPY. */
#include <ctype.h>

#include "base/text.h"
#include "sci/asm_card.h"

enum {
    MAX_COPY_DEPTH = 16,
    MAX_COPIES = 10000,
    MAX_LINES = 4000000,
    MAX_TEXT = 256 << 20,
};

struct reader {
    struct assembler *as;
    size_t text_size, copies;
    bool is_full;
};

struct file {
    const char *name;
    LIST(const char *) lines;
    size_t next;
    unsigned depth;
};

/* A statement on its way to being whole. */
struct draft {
    struct assembler *as;
    struct statement statement;
    buf text;
    struct card card;
    const char *at;
    size_t operands; /* where they start in `text` */
    unsigned depth;  /* of brackets */
    bool in_string, keeps_case;
};

/* To be freed with the program. */
static char *asm_keep(struct assembler *as, char *text)
{
    LIST_PUSH(as->strings->all, text);
    return text;
}

/* ---- Joining a statement ---- */

static void take_line(struct draft *draft, struct file *file)
{
    const char *line = file->lines.at[file->next++];

    LIST_PUSH(draft->as->lines,
              (struct source_line){file->name, line, (unsigned)file->next, file->depth > 0});
    draft->statement.line_count++;
    draft->card =
        card_read(line, file->next < file->lines.count ? file->lines.at[file->next] : NULL);
    draft->at = line;
}

static void start_piece(struct draft *draft)
{
    struct assembler *as = draft->as;

    LIST_PUSH(as->pieces, (struct piece){(uint32_t)draft->text.len, (uint32_t)as->lines.count - 1,
                                         (uint32_t)(draft->at - draft->card.text)});
    draft->statement.piece_count++;
}

static void take_word(struct draft *draft, struct span word)
{
    draft->at = word.at;
    start_piece(draft);
    for (size_t i = 0; i < word.len; i++)
        buf_putc(&draft->text, toupper((unsigned char)word.at[i]));
    buf_putc(&draft->text, '\0');
    draft->at += word.len;
}

static void take_name_and_operation(struct draft *draft)
{
    struct span first = card_word(draft->at, draft->card.end);
    struct span second = card_word(first.at + first.len, draft->card.end);
    bool has_colon = first.len > 1 && first.at[first.len - 1] == ':';

    if (has_colon || card_is_name(first, second, first.at == draft->card.text)) {
        take_word(draft, (struct span){first.at, first.len - has_colon});
        take_word(draft, second);
    } else {
        take_word(draft, (struct span){first.at, 0});
        take_word(draft, first);
    }
}

static void set_problem(struct statement *statement, enum asm_message number, char *text)
{
    free(statement->problem);
    statement->problem = text;
    statement->problem_number = number;
}

static bool list_is_open(const struct draft *draft)
{
    const buf *text = &draft->text;
    return text->len > draft->operands + 1 && text->data[text->len - 1] == ',';
}

static void take_character(struct draft *draft)
{
    char character = *draft->at;

    if (character == '\'')
        draft->in_string = !draft->in_string && asm_opens_string(draft->card.text, draft->at);
    else if (!draft->in_string && character == '(')
        draft->depth++;
    else if (!draft->in_string && character == ')' && draft->depth > 0)
        draft->depth--;
    buf_putc(&draft->text,
             draft->in_string || draft->keeps_case ? character : toupper((unsigned char)character));
    draft->at++;
}

/* A + 1 is the operand A and the remark "+ 1", which its writer will not have meant. */
static void check_remark(struct draft *draft)
{
    const char *end = draft->card.end;
    const char *remark = card_skip_blanks(draft->at, end);

    if (remark == end || !strchr("+-,", *remark))
        return;
    const char *term = card_skip_blanks(remark + 1, end);
    if (term < end && (*remark != '-' || isdigit((unsigned char)*term)))
        set_problem(&draft->statement, ASM_IGNORED_TEXT,
                    mem_printf("the operands end at a blank, so \"%.*s\" is taken as a remark",
                               (int)size_min((size_t)(end - remark), 20), remark));
}

/* Takes operands up to the remark. Returns whether they ran to the card's last column. */
static bool take_operands(struct draft *draft)
{
    const struct card *card = &draft->card;

    start_piece(draft);
    while (draft->at < card->end) {
        if (draft->in_string || !(card_is_blank(*draft->at) || *draft->at == ';')) {
            take_character(draft);
            continue;
        }
        const char *resume = card_skip_blanks(draft->at, card->end);
        bool is_open = list_is_open(draft) || draft->depth > 0;
        if (!is_open)
            check_remark(draft);
        if (!is_open || card->is_marked || resume == card->end || *resume == ';')
            return false;
        draft->at = resume;
        start_piece(draft);
    }
    return true;
}

/* Moves to the next line that is neither empty nor a comment. */
static bool take_free_continuation(struct draft *draft, struct file *file)
{
    while (file->next < file->lines.count) {
        take_line(draft, file);
        draft->at = card_skip_blanks(draft->at, draft->card.end);
        if (draft->at < draft->card.end && !card_is_comment(draft->at))
            return true;
    }
    return false;
}

static void join_operands(struct draft *draft, struct file *file)
{
    draft->at = card_skip_blanks(draft->at, draft->card.end);
    for (;;) {
        bool runs_on = take_operands(draft);
        bool is_open = !draft->in_string && list_is_open(draft);

        if (draft->card.is_continued && (runs_on || is_open)) {
            take_line(draft, file);
            draft->at = draft->in_string ? draft->at + CONTINUE_COLUMN - 1
                                         : card_skip_blanks(draft->at, draft->card.end);
        } else if (!is_open || !take_free_continuation(draft, file)) {
            return;
        }
    }
}

static void start_statement(struct draft *draft, struct assembler *as)
{
    *draft = (struct draft){.as = as,
                            .statement = {.first_line = (uint32_t)as->lines.count,
                                          .first_piece = (uint32_t)as->pieces.count}};
}

static struct statement *finish_statement(struct draft *draft)
{
    struct statement *statement = &draft->statement;

    statement->name = asm_keep(draft->as, mem_dup(buf_str(&draft->text), draft->text.len + 1));
    statement->operation = statement->name + strlen(statement->name) + 1;
    statement->operands = statement->name + draft->operands;
    buf_free(&draft->text);
    LIST_PUSH(draft->as->statements, *statement);
    return &draft->as->statements.at[draft->as->statements.count - 1];
}

/* Returns null for an empty line or a comment. */
static struct statement *read_statement(struct assembler *as, struct file *file)
{
    struct draft draft;
    struct statement *statement = &draft.statement;

    start_statement(&draft, as);
    take_line(&draft, file);
    bool is_empty =
        card_skip_blanks(draft.at, draft.card.end) == draft.card.end || card_is_comment(draft.at);
    if (!is_empty) {
        take_name_and_operation(&draft);
        draft.operands = draft.text.len;

        const char *operation = buf_str(&draft.text) + strlen(buf_str(&draft.text)) + 1;
        statement->mnemonic = sci_find_mnemonic(operation);
        statement->directive = statement->mnemonic ? NULL : asm_find_directive(operation);
        draft.keeps_case = strcmp(operation, "COPY") == 0;
        if (statement->mnemonic ? sci_opcodes[statement->mnemonic].form != SCI_FORM_NONE
                                : statement->directive && statement->directive->has_operands)
            join_operands(&draft, file);
    }
    while (draft.card.is_continued)
        take_line(&draft, file);
    return is_empty ? NULL : finish_statement(&draft);
}

/* ---- Files ---- */

/* A statement that only carries a complaint about a whole file. */
static void add_problem(struct assembler *as, const char *name, enum asm_message number, char *text)
{
    struct draft draft;

    start_statement(&draft, as);
    LIST_PUSH(as->lines, (struct source_line){name, "", 1, false});
    draft.statement.line_count = 1;
    draft.card.text = "";
    take_word(&draft, (struct span){draft.card.text, 0});
    take_word(&draft, (struct span){draft.card.text, 0});
    draft.operands = draft.text.len;
    set_problem(&draft.statement, number, text);
    finish_statement(&draft);
}

/* A deck that was turned into ASCII may still have no line ends. */
static void break_into_cards(buf *text)
{
    size_t size = text->len ? text->len - 1 : 0;
    buf cards = {0};

    if (size <= TEXT_CARD || size % TEXT_CARD || memchr(text->data, '\n', size))
        return;
    for (size_t i = 0; i < size; i += TEXT_CARD) {
        buf_append(&cards, text->data + i, TEXT_CARD);
        buf_putc(&cards, '\n');
    }
    buf_free(text);
    *text = cards;
}

static void split_lines(struct file *file, char *text, const char *end)
{
    for (char *newline; (newline = memchr(text, '\n', (size_t)(end - text))); text = newline + 1) {
        char *last = newline;
        while (last > text && card_is_blank(last[-1]))
            last--;
        *last = '\0';
        LIST_PUSH(file->lines, text);
    }
}

static bool open_file(struct file *file, struct reader *reader, const struct sci_source *input)
{
    struct assembler *as = reader->as;
    buf text = {0};
    stk_error err;

    file->name = asm_keep(as, mem_strdup(input->name));
    if (text_decode(&text, input->name, input->bytes, input->size, &err) < 0) {
        buf_free(&text);
        add_problem(as, file->name, ASM_UNREADABLE, mem_strdup(err.message));
        return false;
    }
    text_soften_spaces(&text);
    break_into_cards(&text);

    size_t size = text.len;
    char *kept = asm_keep(as, buf_take(&text));
    reader->text_size += size;
    if (reader->text_size <= MAX_TEXT)
        split_lines(file, kept, kept + size);
    if (reader->text_size > MAX_TEXT || as->lines.count + file->lines.count > MAX_LINES) {
        reader->is_full = true;
        add_problem(as, file->name, ASM_LIMIT,
                    mem_printf("the source is over %d lines or %d MiB", MAX_LINES, MAX_TEXT >> 20));
    }
    return !reader->is_full;
}

static void read_file(struct reader *reader, const struct sci_source *input, unsigned depth);

static void copy_member(struct reader *reader, const struct file *file, struct statement *statement)
{
    const struct sci_asm_options *options = reader->as->options;
    struct span name = asm_span(statement->operands);
    struct sci_source found;

    if (name.len > 2 && name.at[0] == '\'' && name.at[name.len - 1] == '\'')
        name = (struct span){name.at + 1, name.len - 2};
    char *member = mem_strndup(name.at ? name.at : "", name.len);

    if (file->depth == MAX_COPY_DEPTH || ++reader->copies > MAX_COPIES) {
        reader->is_full = true;
        set_problem(statement, ASM_LIMIT,
                    mem_printf("COPY goes over %d deep or %d members; does one copy itself?",
                               MAX_COPY_DEPTH, MAX_COPIES));
    } else if (*member && options->copy &&
               options->copy(options->context, file->name, member, &found)) {
        read_file(reader, &found, file->depth + 1);
    } else {
        set_problem(statement, ASM_NO_MEMBER,
                    mem_printf("cannot find the member \"%.200s\" to copy", member));
    }
    free(member);
}

static void read_file(struct reader *reader, const struct sci_source *input, unsigned depth)
{
    struct file file = {.depth = depth};

    if (open_file(&file, reader, input)) {
        while (file.next < file.lines.count && !reader->is_full) {
            struct statement *statement = read_statement(reader->as, &file);
            if (statement && strcmp(statement->operation, "COPY") == 0)
                copy_member(reader, &file, statement);
        }
    }
    free(file.lines.at);
}

void asm_read_source(struct assembler *as, const struct sci_source *input)
{
    read_file(&(struct reader){.as = as}, input, 0);
    if (as->statements.count == 0)
        add_problem(as, asm_keep(as, mem_strdup(input->name)), ASM_UNREADABLE,
                    mem_strdup("there are no statements, expected ENTR and a program"));
}
