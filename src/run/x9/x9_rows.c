/* New checks from the rows of a table. A row gives its code line whole, or as fields, or leaves it
 * to be read from the front image. */
#include "run/x9/x9_builder.h"

#include <ctype.h>
#include <strings.h>

static bool filled(const x9_table *table, x9_column column)
{
    return x9_table_cell(table, column)[0] != '\0';
}

static int take_digits(char *digits, size_t size, const x9_table *table, x9_column column,
                       stk_error *err)
{
    digits[0] = '\0';
    const char *fault =
        filled(table, column) ? digits_parse(digits, size, x9_table_cell(table, column)) : NULL;
    return fault ? x9_table_error(table, column, err, "%s", fault) : 0;
}

/* The serial follows the account, as on a personal cheque, if there is room for it there. It has
 * four digits at least, so that no reader takes it for a transaction code. */
static int take_account(x9_micr *micr, const x9_table *table, stk_error *err)
{
    enum { LEAST_SERIAL_DIGITS = 4 };
    char account[sizeof micr->on_us - 1], serial[sizeof micr->aux_on_us];
    TRY(take_digits(account, sizeof account, table, X9_COLUMN_ACCOUNT, err));
    TRY(take_digits(serial, sizeof serial, table, X9_COLUMN_SERIAL, err));
    if (micr->aux_on_us[0])
        serial[0] = '\0';
    size_t length = strlen(serial);
    int zeros = length > 0 && length < LEAST_SERIAL_DIGITS ? LEAST_SERIAL_DIGITS - (int)length : 0;
    if (snprintf(micr->on_us, sizeof micr->on_us, "%s/%.*s%s", account, zeros, "000", serial) <
        (int)sizeof micr->on_us)
        return 0;
    snprintf(micr->on_us, sizeof micr->on_us, "%s/", account);
    memcpy(micr->aux_on_us, serial, sizeof serial);
    return 0;
}

static int take_fields(x9_micr *micr, const x9_table *table, stk_error *err)
{
    TRY(x9_table_micr(micr, table, X9_COLUMN_ROUTING, err));
    TRY(x9_table_micr(micr, table, X9_COLUMN_AUX_ON_US, err));
    TRY(x9_table_micr(micr, table, X9_COLUMN_EPC, err));
    if (filled(table, X9_COLUMN_ON_US))
        return x9_table_micr(micr, table, X9_COLUMN_ON_US, err);
    if (filled(table, X9_COLUMN_ACCOUNT))
        return take_account(micr, table, err);
    return error_set(err, STK_EINPUT, "the row has a routing number but no account or on_us");
}

static void significant_digits(char digits[X9_MAX_LINE], const char *field)
{
    size_t count = 0;
    for (field += strcspn(field, "123456789"); *field && count < X9_MAX_LINE - 1; field++)
        if (isdigit((unsigned char)*field))
            digits[count++] = *field;
    digits[count] = '\0';
}

/* A row may give a number twice, as an export's does. Neither may then be silently ignored. */
static int check_agreement(const x9_micr *micr, const x9_table *table, stk_error *err)
{
    x9_account found = x9_micr_account(micr);
    bool is_payors = filled(table, X9_COLUMN_ROUTING); /* or the account may be a depositor's */
    const char *fields[X9_COLUMNS] = {[X9_COLUMN_ROUTING] = micr->routing,
                                      [X9_COLUMN_ACCOUNT] = is_payors ? found.account : NULL,
                                      [X9_COLUMN_SERIAL] = is_payors ? found.serial : NULL,
                                      [X9_COLUMN_AUX_ON_US] = micr->aux_on_us,
                                      [X9_COLUMN_EPC] = micr->epc,
                                      [X9_COLUMN_ON_US] = micr->on_us};
    for (x9_column column = 0; column < X9_COLUMNS; column++) {
        if (!fields[column] || !filled(table, column))
            continue;
        const char *cell = x9_table_cell(table, column);
        char plain[X9_MAX_LINE], given[X9_MAX_LINE], used[X9_MAX_LINE];
        significant_digits(given, digits_parse(plain, sizeof plain, cell) ? cell : plain);
        significant_digits(used, fields[column]);
        if (strcmp(given, used) != 0)
            return x9_table_error(table, column, err, "the code line has \"%s\"", fields[column]);
    }
    return 0;
}

static int load_side(buf *side, buf *next_page, char *line, const x9_table *table, x9_column column,
                     stk_error *err)
{
    if (!filled(table, column))
        return 0;
    char *path = x9_table_path(table, column);
    int status = x9_load_image(side, next_page, line, path, err);
    free(path);
    return status < 0 ? x9_table_error(table, column, err, "%s", err->message) : 0;
}

/* `read` is the line on the front image. */
static int take_micr(x9_micr *micr, const x9_table *table, const char *read, stk_error *err)
{
    *micr = (x9_micr){.cents = X9_NO_AMOUNT};
    if (filled(table, X9_COLUMN_CODE_LINE))
        TRY(x9_table_micr(micr, table, X9_COLUMN_CODE_LINE, err));
    else if (filled(table, X9_COLUMN_ROUTING))
        TRY(take_fields(micr, table, err));
    else if (!filled(table, X9_COLUMN_FRONT))
        return error_set(err, STK_EINPUT,
                         "expected a code_line, a routing number or a front image");
    else if (!read[0])
        return x9_table_error(table, X9_COLUMN_FRONT, err, "no code line was found on it");
    else
        TRY(x9_micr_from_line(micr, read, strlen(read), err));
    TRY(check_agreement(micr, table, err));

    int64_t cents;
    TRY(x9_table_amount(&cents, table, err));
    if (cents != X9_NO_AMOUNT && micr->cents != X9_NO_AMOUNT && cents != micr->cents)
        return error_set(err, STK_EINPUT, "the row's amount is %s, but its code line says %s",
                         money_text(cents).s, money_text(micr->cents).s);
    if (cents != X9_NO_AMOUNT)
        micr->cents = cents;
    return 0;
}

static int build_row(x9_builder *b, const x9_table *table, buf *front, buf *back, stk_error *err)
{
    const char *type = x9_table_cell(table, X9_COLUMN_TYPE);
    if (strcasecmp(type, x9_kind_name(X9_RETURN)) == 0 ||
        strcasecmp(type, x9_kind_name(X9_CREDIT)) == 0)
        return x9_table_error(
            table, X9_COLUMN_TYPE, err,
            "only checks are made from a table; this needs its export's skeleton");
    if (filled(table, X9_COLUMN_PAGE))
        return x9_table_error(table, X9_COLUMN_PAGE, err,
                              "for files of several cheques, name the images and give this table "
                              "as --amounts");
    if (filled(table, X9_COLUMN_BACK) && !filled(table, X9_COLUMN_FRONT))
        return x9_table_error(table, X9_COLUMN_BACK, err, "the row has a back but no front");

    char line[MICR_MAX_TEXT] = "", sequence[sizeof b->maker.draft.item.sequence];
    bool typed = filled(table, X9_COLUMN_CODE_LINE) || filled(table, X9_COLUMN_ROUTING);
    front->len = back->len = 0;
    TRY(load_side(front, filled(table, X9_COLUMN_BACK) ? NULL : back, typed ? NULL : line, table,
                  X9_COLUMN_FRONT, err));
    TRY(load_side(back, NULL, NULL, table, X9_COLUMN_BACK, err));
    x9_micr micr;
    TRY(take_micr(&micr, table, line, err));
    TRY(x9_builder_judge(b, &micr, err));
    TRY(take_digits(sequence, sizeof sequence, table, X9_COLUMN_SEQUENCE, err));
    TRY(x9_maker_check(&b->maker, &micr, sequence[0] ? sequence : NULL,
                       (x9_image){front->data, front->len}, (x9_image){back->data, back->len},
                       err));
    return x9_builder_put(b, &b->maker.draft.item, err);
}

static bool looks_rounded(const x9_table *table)
{
    return digits_look_rounded(x9_table_cell(table, X9_COLUMN_ACCOUNT)) ||
           digits_look_rounded(x9_table_cell(table, X9_COLUMN_ON_US));
}

int x9_build_rows(x9_builder *b, x9_table *table, stk_error *err)
{
    TRY(x9_builder_need_parties(b, x9_table_name(table), err));
    buf front = {0}, back = {0};
    bool doubted = false;
    int status;
    do {
        if (!doubted && (doubted = looks_rounded(table)))
            warn_at_line(b->options->writer.warner, x9_table_name(table), x9_table_line(table),
                         "a number " DIGITS_ROUNDED);
        status = build_row(b, table, &front, &back, err);
        if (status < 0 && !err->file[0])
            error_locate(err, x9_table_name(table), x9_table_line(table));
    } while (status >= 0 && (status = x9_table_next(table, err)) > 0);
    buf_free(&front);
    buf_free(&back);
    return status;
}
