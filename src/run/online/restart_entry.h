/* The entries of the restart file, as bytes. Only run/online/restart_file.c uses them. */
#ifndef RUN_RESTART_ENTRY_H
#define RUN_RESTART_ENTRY_H

#include "run/online/restart_file.h"

enum { ENTRY_PAPER = 'P', ENTRY_HOPPER = 'H', ENTRY_FINISHED = 'F', ENTRY_DOCUMENTS = 'D' };
enum { ENTRY_HEAD = 13 /* a tag, the length of what follows the head, and a checksum */ };
enum { ENTRY_PEEK = ENTRY_HEAD + 6 /* no entry is shorter */ };

/* Each appends one entry. */
void entry_put_paper(buf *out, const paper_run *paper);
void entry_put_hopper(buf *out, const hopper_mark *mark);
void entry_put_finished(buf *out, uint64_t batch);
void entry_put_documents(buf *out, unsigned record_size, const buf *records, const buf *notes);

/* What a document's entry holds besides its records. */
void entry_put_note(buf *notes, const struct sorter_result *result);

size_t entry_size(const uint8_t head[ENTRY_HEAD]);           /* with the head */
uint64_t entry_record_count(const uint8_t head[ENTRY_PEEK]); /* 0 unless it is of documents */
bool entry_is_sound(const buf *entry);

/* These are false if the entry is malformed. `end` is where it ends in the file. */
bool entry_open_page(restart_page *page);
bool entry_apply(restart_state *state, restart_page *page, uint64_t end);

void hopper_mark_clear(hopper_mark *mark);
void restart_state_clear(restart_state *state);
void restart_state_finish(restart_state *state, uint64_t batch);

#endif
