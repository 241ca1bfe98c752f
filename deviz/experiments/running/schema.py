"""The tables of an experiment's store. docs/formats.md describes them."""

APPLICATION_ID = int.from_bytes(b"DEVZ", "big")
VERSION_1 = (
    f"PRAGMA application_id = {APPLICATION_ID}",
    "PRAGMA user_version = 1",
    "CREATE TABLE plan (seed TEXT NOT NULL, paper TEXT, clusters INTEGER NOT NULL)",
    """CREATE TABLE cells (
        id INTEGER PRIMARY KEY, algorithm TEXT NOT NULL, function TEXT NOT NULL,
        dim INTEGER NOT NULL, budget INTEGER NOT NULL, runs INTEGER NOT NULL,
        stand_in INTEGER NOT NULL, imported INTEGER NOT NULL,
        UNIQUE (algorithm, function, dim))""",
    """CREATE TABLE runs (
        cell INTEGER NOT NULL REFERENCES cells, run INTEGER NOT NULL, seed INTEGER,
        error REAL NOT NULL, nfev INTEGER NOT NULL, reached INTEGER, outside_box INTEGER NOT NULL,
        cluster_generation INTEGER, cluster_diversity REAL,
        x BLOB NOT NULL, trace BLOB NOT NULL, PRIMARY KEY (cell, run))""",
)
# Applied when a store first gets a source, so that the others still open in earlier releases.
TO_VERSION_2 = (
    "PRAGMA user_version = 2",
    """CREATE TABLE sources (
        name TEXT PRIMARY KEY, sha256 TEXT NOT NULL, path TEXT NOT NULL, code TEXT NOT NULL,
        details TEXT NOT NULL)""",
    """CREATE TABLE failures (
        cell INTEGER NOT NULL REFERENCES cells, run INTEGER NOT NULL, cause TEXT NOT NULL,
        PRIMARY KEY (cell, run))""",
)
