#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "core/base/error.h"

struct sqlite3;
struct sqlite3_stmt;

namespace transect {

/// Another program has the file, and may let go of it.
class DatabaseLocked : public Error {
public:
    using Error::Error;
};

/// Bytes to bind as a blob, not as text.
struct Blob {
    std::string_view bytes;
};

class Statement {
public:
    Statement(sqlite3* database, const char* sql);

    /// Binds every parameter afresh.
    template <typename... Values>
    Statement& with(const Values&... values) {
        reset();
        [[maybe_unused]] int index = 0;
        (bind(++index, values), ...);
        return *this;
    }
    /// Moves to the next row, if there is one.
    bool step();

    /// NaN for NULL.
    double number(int column) const;
    std::int64_t integer(int column) const;
    /// Text or a blob, valid until the next step.
    std::string_view bytes(int column) const;

private:
    void reset();
    void bind(int index, double value);
    void bind(int index, std::int64_t value);
    void bind(int index, int value) { bind(index, std::int64_t{value}); }
    void bind(int index, std::string_view text);
    void bind(int index, Blob blob);

    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

class Database {
public:
    enum class Mode { Read, Write };

    /// A file opened for reading is not trusted: its views and triggers do not run.
    Database(const std::filesystem::path& path, Mode mode);

    void execute(const char* sql);
    /// How long to wait for another program to let go of the file.
    void setPatience(double seconds);
    /// Undoes the open transaction, if there is one.
    void rollBack();
    Statement prepare(const char* sql) const { return {database_.get(), sql}; }

private:
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
};

}  // namespace transect
