CREATE TABLE user (id TEXT PRIMARY KEY, createdAt INTEGER, updatedAt INTEGER, name TEXT, email TEXT UNIQUE, emailVerified INTEGER, image TEXT);
CREATE TABLE session (id TEXT PRIMARY KEY, createdAt INTEGER, updatedAt INTEGER, expiresAt INTEGER, token TEXT, ipAddress TEXT, userAgent TEXT, userId TEXT);
CREATE TABLE account (id TEXT PRIMARY KEY, createdAt INTEGER, updatedAt INTEGER, accountId TEXT, providerId TEXT, userId TEXT, password TEXT, accessToken TEXT, refreshToken TEXT, idToken TEXT, scope TEXT, accessTokenExpiresAt INTEGER, refreshTokenExpiresAt INTEGER);
CREATE TABLE verification (id TEXT PRIMARY KEY, createdAt INTEGER, updatedAt INTEGER, identifier TEXT, value TEXT, expiresAt INTEGER);
