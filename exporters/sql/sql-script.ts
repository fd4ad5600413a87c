/** Strict, so that a server which cannot hold a value says so; and with backslash escapes on, whatever its default. */
export const SCRIPT_START = `SET NAMES utf8mb4;
SET SESSION sql_mode = 'STRICT_ALL_TABLES', foreign_key_checks = 0;
`;
export const SCRIPT_END = 'SET SESSION foreign_key_checks = 1;\n';
