CREATE TABLE notes (
  id INTEGER PRIMARY KEY,
  text TEXT NOT NULL,
  written_on TEXT NOT NULL DEFAULT (date('now'))
);
