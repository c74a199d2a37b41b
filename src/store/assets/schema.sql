CREATE TABLE tables (
    side      TEXT PRIMARY KEY, -- left or right; a self-join has only the left
    name      TEXT NOT NULL,
    checksum  TEXT NOT NULL,    -- SHA-256 of the file that was read
    id_column TEXT,             -- NULL when ids are row numbers
    row_count INTEGER NOT NULL,
    notes     TEXT NOT NULL     -- a JSON array of what the reader guessed
);
CREATE TABLE columns (
    side          TEXT NOT NULL,
    position      INTEGER NOT NULL,
    name          TEXT NOT NULL,
    day_first     INTEGER NOT NULL,
    decimal_comma INTEGER NOT NULL,
    PRIMARY KEY (side, position)
);
CREATE TABLE left_records (
    row   INTEGER PRIMARY KEY,
    id    TEXT NOT NULL,
    cells TEXT NOT NULL -- a JSON array of strings, in the order of the columns
);
CREATE TABLE right_records (
    row   INTEGER PRIMARY KEY,
    id    TEXT NOT NULL,
    cells TEXT NOT NULL
);
CREATE TABLE documents (
    name    TEXT NOT NULL,
    part    INTEGER NOT NULL, -- a long document continues in parts 1, 2...
    content NOT NULL,
    PRIMARY KEY (name, part)
);
CREATE TABLE questions (
    id     INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE -- of what was asked, and of whom
);
CREATE TABLE verdicts (
    id        INTEGER PRIMARY KEY,
    question  INTEGER NOT NULL,
    stage     INTEGER NOT NULL,
    left_row  INTEGER NOT NULL,
    right_row INTEGER NOT NULL,
    answer    TEXT NOT NULL, -- yes, no, undecided or withdrawn
    reply     TEXT
);
CREATE INDEX replies ON verdicts (left_row, right_row) WHERE reply IS NOT NULL;
CREATE TABLE packed_noes (
    id            INTEGER PRIMARY KEY,
    question      INTEGER NOT NULL,
    stage         INTEGER NOT NULL,
    after_verdict INTEGER NOT NULL, -- the highest id in verdicts when these were added
    pair_count    INTEGER NOT NULL,
    pairs         BLOB NOT NULL
);
CREATE TABLE answers (
    digest  TEXT PRIMARY KEY, -- of what was asked, and of whom
    content NOT NULL
);
CREATE TABLE spending (
    purpose        TEXT PRIMARY KEY,
    calls          INTEGER NOT NULL,
    input_tokens   INTEGER NOT NULL,
    output_tokens  INTEGER NOT NULL,
    unpriced_calls INTEGER NOT NULL,
    usd            REAL NOT NULL
);
CREATE TABLE journal (
    id      INTEGER PRIMARY KEY,
    time    TEXT NOT NULL,
    command TEXT NOT NULL
);
