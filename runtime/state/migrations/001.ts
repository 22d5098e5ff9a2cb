/** Released, so frozen: a test pins its digest. */
export const FORMAT_1 = `
CREATE TABLE arrivals (
  name TEXT PRIMARY KEY,
  counts TEXT NOT NULL
) WITHOUT ROWID;

CREATE TABLE file_changes (
  id INTEGER PRIMARY KEY,
  at INTEGER NOT NULL,
  handle TEXT NOT NULL,
  path TEXT NOT NULL,
  kind TEXT NOT NULL,
  detail TEXT NOT NULL,
  diff TEXT
);

CREATE TABLE file_hashes (
  directory TEXT NOT NULL,
  algorithm TEXT NOT NULL,
  name TEXT NOT NULL,
  digest TEXT NOT NULL,
  PRIMARY KEY (directory, algorithm, name)
) WITHOUT ROWID;
CREATE TABLE file_statuses (
  directory TEXT NOT NULL,
  name TEXT NOT NULL,
  mode INTEGER NOT NULL,
  uid INTEGER NOT NULL,
  gid INTEGER NOT NULL,
  device REAL NOT NULL,
  inode REAL NOT NULL,
  mtime REAL NOT NULL,
  PRIMARY KEY (directory, name)
) WITHOUT ROWID;
CREATE TABLE file_listings (
  directory TEXT PRIMARY KEY,
  names TEXT NOT NULL
);
CREATE TABLE file_snapshots (
  directory TEXT NOT NULL,
  name TEXT NOT NULL,
  content BLOB NOT NULL,
  PRIMARY KEY (directory, name)
);

CREATE TABLE last_seen (
  digest TEXT NOT NULL,
  direction TEXT NOT NULL,
  address TEXT NOT NULL,
  seen_at INTEGER NOT NULL,
  mean_gap REAL NOT NULL,
  gap_variance REAL NOT NULL,
  week BLOB NOT NULL,
  PRIMARY KEY (digest, direction)
);
CREATE INDEX last_seen_by_time ON last_seen (seen_at);

CREATE TABLE locks (
  digest TEXT PRIMARY KEY,
  label TEXT NOT NULL,
  finished_at INTEGER,
  held_since INTEGER,
  holder_pid INTEGER,
  holder_started TEXT
) WITHOUT ROWID;

CREATE TABLE bookmarks (
  reader TEXT NOT NULL,
  path TEXT NOT NULL,
  inode REAL NOT NULL,
  position INTEGER NOT NULL,
  PRIMARY KEY (reader, path)
) WITHOUT ROWID;

CREATE TABLE package_lists (
  source TEXT NOT NULL,
  kind TEXT NOT NULL,
  fetched_at INTEGER NOT NULL,
  packages TEXT NOT NULL,
  PRIMARY KEY (source, kind)
);

CREATE TABLE peaks (
  name TEXT PRIMARY KEY,
  seen_at INTEGER NOT NULL,
  value REAL NOT NULL,
  sources TEXT NOT NULL
);

CREATE TABLE observables (
  name TEXT PRIMARY KEY,
  units TEXT NOT NULL,
  description TEXT NOT NULL,
  seen_at INTEGER NOT NULL,
  value REAL NOT NULL,
  expected REAL NOT NULL,
  deviation REAL NOT NULL,
  memory TEXT NOT NULL
);
CREATE TABLE observation_slots (
  slot INTEGER NOT NULL,
  name TEXT NOT NULL,
  seen_at INTEGER NOT NULL,
  value REAL NOT NULL,
  mean REAL NOT NULL,
  variance REAL NOT NULL,
  PRIMARY KEY (slot, name)
) WITHOUT ROWID;
CREATE TABLE histograms (
  weekday INTEGER NOT NULL,
  name TEXT NOT NULL,
  bin INTEGER NOT NULL,
  count INTEGER NOT NULL,
  PRIMARY KEY (weekday, name, bin)
) WITHOUT ROWID;
CREATE TABLE anomalies (
  at INTEGER NOT NULL,
  name TEXT NOT NULL,
  value REAL NOT NULL,
  expected REAL NOT NULL,
  PRIMARY KEY (at, name)
) WITHOUT ROWID;
CREATE TABLE readings (
  name TEXT PRIMARY KEY,
  seen_at INTEGER NOT NULL,
  value TEXT NOT NULL
);

CREATE TABLE audit (
  id INTEGER PRIMARY KEY,
  at INTEGER NOT NULL,
  operation TEXT NOT NULL,
  outcome TEXT NOT NULL,
  comment TEXT,
  file TEXT,
  line INTEGER,
  version TEXT,
  file_date INTEGER
);

CREATE TABLE class_history (
  name TEXT PRIMARY KEY,
  mean REAL NOT NULL,
  variance REAL NOT NULL,
  seen_at INTEGER NOT NULL
) WITHOUT ROWID;

CREATE TABLE performance (
  name TEXT PRIMARY KEY,
  at INTEGER NOT NULL,
  seconds REAL NOT NULL,
  mean REAL NOT NULL,
  variance REAL NOT NULL
);

CREATE TABLE runs (
  id TEXT NOT NULL UNIQUE,
  started_at INTEGER NOT NULL,
  seconds REAL NOT NULL,
  policy TEXT NOT NULL,
  version TEXT NOT NULL,
  status TEXT NOT NULL,
  kept INTEGER NOT NULL,
  repaired INTEGER NOT NULL,
  warned INTEGER NOT NULL,
  failed INTEGER NOT NULL,
  promises TEXT NOT NULL
);

CREATE TABLE persistent_classes (
  name TEXT PRIMARY KEY,
  expires_at INTEGER NOT NULL,
  tags TEXT NOT NULL
) WITHOUT ROWID;`;
