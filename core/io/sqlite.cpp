#include "core/io/sqlite.h"

#include <sqlite3.h>

#include "core/base/numbers.h"

namespace transect {
namespace {

[[noreturn]] void failIn(sqlite3* database) {
    if (sqlite3_errcode(database) == SQLITE_BUSY)
        throw DatabaseLocked("another program has locked the file");
    fail("{}", sqlite3_errmsg(database));
}

}  // namespace

Statement::Statement(sqlite3* database, const char* sql) : statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database, sql, -1, &statement, nullptr) != SQLITE_OK) failIn(database);
    statement_.reset(statement);
}

bool Statement::step() {
    const int status = sqlite3_step(statement_.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) failIn(sqlite3_db_handle(statement_.get()));
    return status == SQLITE_ROW;
}

double Statement::number(int column) const {
    return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL
               ? kNoValue
               : sqlite3_column_double(statement_.get(), column);
}

std::int64_t Statement::integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
}

std::string_view Statement::bytes(int column) const {
    const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Statement::reset() {
    sqlite3_reset(statement_.get());
}
void Statement::bind(int index, double value) {
    sqlite3_bind_double(statement_.get(), index, value);
}
void Statement::bind(int index, std::int64_t value) {
    sqlite3_bind_int64(statement_.get(), index, value);
}

void Statement::bind(int index, std::string_view text) {
    sqlite3_bind_text64(statement_.get(), index, text.empty() ? "" : text.data(), text.size(),
                        SQLITE_TRANSIENT, SQLITE_UTF8);
}

void Statement::bind(int index, Blob blob) {
    sqlite3_bind_blob64(statement_.get(), index, blob.bytes.data(), blob.bytes.size(),
                        SQLITE_TRANSIENT);
}

Database::Database(const std::filesystem::path& path, Mode mode)
    : database_(nullptr, sqlite3_close_v2) {
    sqlite3* database = nullptr;
    // Only a file with a journal beside it needs writing to be read, to finish what a crash cut
    // short.
    const bool recovering = std::filesystem::exists(path.string() + "-journal") ||
                            std::filesystem::exists(path.string() + "-wal");
    const int flags =
        mode == Mode::Write || recovering ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY;
    const int status =
        sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &database, flags, nullptr);
    database_.reset(database);
    if (status != SQLITE_OK) fail("{}", sqlite3_errstr(status));
    sqlite3_busy_timeout(database, 10'000);
    if (mode == Mode::Write) return;
    for (const int feature : {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                              SQLITE_DBCONFIG_TRUSTED_SCHEMA}) {
        sqlite3_db_config(database, feature, 0, nullptr);
    }
}

void Database::execute(const char* sql) {
    if (sqlite3_exec(database_.get(), sql, nullptr, nullptr, nullptr) != SQLITE_OK)
        failIn(database_.get());
}

void Database::setPatience(double seconds) {
    sqlite3_busy_timeout(database_.get(), roundToInt(1000 * seconds));
}

void Database::rollBack() {
    // A statement that met a lock is still running, and would keep the transaction open.
    for (sqlite3_stmt* statement = sqlite3_next_stmt(database_.get(), nullptr); statement;
         statement = sqlite3_next_stmt(database_.get(), statement))
        sqlite3_reset(statement);
    sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace transect
