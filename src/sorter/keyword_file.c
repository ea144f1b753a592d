/* Opens the machine's files, and breaks the ones that are text into keywords and parameters. */
#include "sorter/keyword_file.h"

#include <ctype.h>
#include <strings.h>

#include "base/text.h"

enum { KEYWORD_COLUMNS = 100, CTRL_Z = 0x1A };

static const char BLANKS[] = " \t";

struct specification_parts specification_split(const char *specification)
{
    const char *name = specification;

    for (const char *c = specification; *c; c++)
        if (strchr("\\/:", *c))
            name = c + 1;

    const char *dot = strrchr(name, '.');
    return (struct specification_parts){
        .path_length = (size_t)(name - specification),
        .name = name,
        .name_length = dot ? (size_t)(dot - name) : strlen(name),
    };
}

static bool is_specification(const char *specification)
{
    const char *colon = strchr(specification, ':');
    bool has_drive = colon == specification + 1 && isalpha((unsigned char)specification[0]);

    return !strpbrk(specification, "<>|\"*?") && *specification_split(specification).name &&
           (!colon || (has_drive && !strchr(colon + 1, ':')));
}

/* Editors left anything at all after the Ctrl-Z. A zero before it means UTF-16, where X'1A' may be
 * half of some other character. */
static size_t length_before_ctrl_z(const buf *bytes)
{
    const uint8_t *end = bytes->len ? memchr(bytes->data, CTRL_Z, bytes->len) : NULL;
    size_t length = end ? (size_t)(end - bytes->data) : bytes->len;

    return end && !memchr(bytes->data, 0, length) ? length : bytes->len;
}

static int decode(struct keyword_file *file, stk_error *err)
{
    buf bytes = file->contents;

    file->contents = (buf){0};
    int status = text_decode(&file->contents, buf_str(&file->name), buf_str(&bytes),
                             length_before_ctrl_z(&bytes), err);
    buf_free(&bytes);
    text_soften_spaces(&file->contents);
    file->next_line = buf_str(&file->contents);
    return status;
}

int keyword_file_open(struct keyword_file *file, const struct sorter_files *files,
                      const struct file_kind *kind, const char *specification,
                      struct init_error *error)
{
    stk_error cause;
    char text[ERROR_TEXT_MAX];
    int status = error_set(&cause, STK_ENOTFOUND, "there is no such file");

    *file = (struct keyword_file){.error = error, .columns = KEYWORD_COLUMNS};
    if (kind->bad_specification && !is_specification(specification))
        return init_fail(
            error, kind->bad_specification,
            "found \"%s\", expected the name of a %s, with a drive and path if need be",
            specification, kind->title);
    if (files->read)
        status = files->read(files->context, specification, kind->extension, &file->contents,
                             &file->name, &cause);
    if (status == STK_ENOTFOUND)
        return init_fail(error, kind->not_found, "the %s %s was not found: %s", kind->title,
                         specification, cause.message);
    if (status >= 0 && !kind->binary)
        status = decode(file, &cause);
    if (status < 0)
        return init_fail(error, kind->unreadable, "the %s cannot be read: %s", kind->title,
                         stk_error_format(text, sizeof text, &cause));
    return 0;
}

void keyword_file_close(struct keyword_file *file)
{
    buf_free(&file->name);
    buf_free(&file->contents);
}

static char *next_word(struct keyword_file *file)
{
    char *word = file->rest + strspn(file->rest, BLANKS);
    char *end = word + strcspn(word, BLANKS);

    file->rest = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}

const char *keyword_next(struct keyword_file *file)
{
    while (*file->next_line) {
        char *line = file->next_line;
        size_t length = strcspn(line, "\n");

        file->next_line = line + length + (line[length] != '\0');
        file->line++;
        line[size_min(length, file->columns)] = '\0';
        file->rest = text_trim(line);

        const char *keyword = next_word(file);
        if (keyword && keyword[0] != '*')
            return keyword;
    }
    return NULL;
}

const char *keyword_parameter(struct keyword_file *file)
{
    const char *word = next_word(file);

    if (!word || word[0] != '*' || keyword_is(word, "*MP") || keyword_is(word, "*NONE"))
        return word;
    file->rest += strlen(file->rest);
    return NULL;
}

const char *keyword_text(struct keyword_file *file)
{
    char *text = file->rest + strspn(file->rest, BLANKS);
    const char *from = text;
    char *to = text;
    bool quoted = text[0] == '\'' && (text[1] != '\'' || text[2] == '\'' || text[2] == '\0');

    file->rest = text + strlen(text);
    for (from += quoted; *from; from++) {
        if (from[0] == '\'' && from[1] == '\'')
            from++;
        else if (from[0] == '\'' && quoted)
            break;
        *to++ = *from;
    }
    *to = '\0';
    return text;
}

int keyword_end(struct keyword_file *file, enum init_code code)
{
    const char *extra = keyword_parameter(file);

    return extra ? keyword_fail(file, code, "found \"%s\", expected the end of the line", extra)
                 : 0;
}

bool keyword_is(const char *word, const char *keyword)
{
    size_t length = strlen(word);

    return strncasecmp(word, keyword, length) == 0 &&
           (keyword[length] == '\0' || islower((unsigned char)keyword[length]));
}

bool keyword_number(uint32_t *value, const char *word)
{
    if (!*word || word[strspn(word, "0123456789")])
        return false;

    unsigned long long number = strtoull(word, NULL, 10);
    *value = number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
    return true;
}

int keyword_locate(struct keyword_file *file, int status)
{
    if (status < 0 && !file->error->err->file[0])
        error_locate(file->error->err, buf_str(&file->name), file->line);
    return status;
}

int keyword_fail(struct keyword_file *file, enum init_code code, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    int status = init_failv(file->error, code, format, args);
    va_end(args);
    return keyword_locate(file, status);
}

void text_pad(uint8_t *field, size_t size, const char *text, size_t length)
{
    memset(field, ' ', size);
    memcpy(field, text, size_min(size, length));
}

void text_unpad(char *text, const uint8_t *field, size_t size)
{
    while (size > 0 && (field[size - 1] == ' ' || field[size - 1] == 0))
        size--;
    for (size_t i = 0; i < size; i++)
        text[i] = (char)(field[i] == 0 ? ' ' : field[i] < ' ' || field[i] > '~' ? '?' : field[i]);
    text[size] = '\0';
}
