-- What format 2 adds to format 1. The rules for this file are in format.c.
CREATE TABLE fdj_labels (
    question  TEXT NOT NULL, -- a digest, as in questions
    left_row  INTEGER NOT NULL,
    right_row INTEGER NOT NULL,
    answer    TEXT NOT NULL, -- yes, no, or none for a note alone
    note      TEXT,
    PRIMARY KEY (question, left_row, right_row)
) WITHOUT ROWID;
