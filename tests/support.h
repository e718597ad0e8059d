#pragma once

#include <QTemporaryDir>
#include <QTest>

#include <fstream>

#include "core/base/random.h"
#include "core/base/text.h"
#include "core/geo/finding.h"
#include "core/gp/model.h"
#include "core/io/input_file.h"

// Unlike QVERIFY, these print the values when they fail.
#define VERIFY_AT_MOST(value, limit) \
    QCOMPARE_LE(static_cast<double>(value), static_cast<double>(limit))
#define VERIFY_NEAR(value, expected, tolerance)                                   \
    do {                                                                          \
        const auto near_value = (value);                                          \
        const auto near_expected = (expected);                                    \
        QVERIFY2(std::abs(near_value - near_expected) <= (tolerance),             \
                 fmt::format("{} is not {}", near_value, near_expected).c_str()); \
    } while (false)
#define VERIFY_MENTIONS(text, words)                                               \
    do {                                                                           \
        const std::string whole_text(text);                                        \
        QVERIFY2(whole_text.find(words) != std::string::npos, whole_text.c_str()); \
    } while (false)
#define VERIFY_REFUSED(statement, words) \
    VERIFY_MENTIONS(transect::testing::errorOf([&] { statement; }), words)

/// For helpers that a test goes on after. QVERIFY would only leave the helper, and this throws.
#define REQUIRE(condition)                                                                 \
    if (!QTest::qVerify(static_cast<bool>(condition), #condition, "", __FILE__, __LINE__)) \
    throw std::logic_error("a helper's check failed")

/// The limit only ends a test that hangs.
#define WAIT_FOR(condition) REQUIRE(QTest::qWaitFor([&] { return condition; }, 600'000))

/// Declares `name` as the path of a public data file, and skips the test if it is absent.
#define PUBLIC_DATA(name, relative)                                              \
    const std::string name = std::string(TRANSECT_PUBLIC_DATA "/") + (relative); \
    if (!std::filesystem::exists(name))                                          \
    QSKIP("The public data set is not installed; see docs/architecture.md.")

namespace transect::testing {

/// With the setting of its remedy, if it has one, in angle brackets.
template <typename Work>
std::string errorOf(Work work) {
    try {
        work();
    } catch (const Error& error) {
        const std::optional<Remedy> remedy = remedyOf(error);
        return remedy ? fmt::format("{} <{}>", error.what(), remedy->setting) : error.what();
    }
    return "(no error)";
}

inline std::string textOf(const Findings& findings) {
    return joined(warningsOf(findings), "\n");
}

/// The first of that kind. Throws if there is none.
inline Finding findingOf(const Findings& findings, const std::string& kind) {
    const auto found = std::ranges::find(findings, kind, &Finding::kind);
    if (found == findings.end())
        throw std::logic_error("no " + kind + " among: " + textOf(findings));
    return *found;
}

/// One of the small files that stand for troubles of real ones.
inline InputFile caseFile(const std::string& name) {
    return InputFile(TRANSECT_TEST_DATA "/cases/" + name);
}

/// A temporary folder.
class Folder {
public:
    std::string path(const std::string& name) const {
        return folder_.path().toStdString() + "/" + name;
    }
    InputFile write(const std::string& name, std::string_view bytes) const {
        std::ofstream(path(name), std::ios::binary) << bytes;
        return InputFile(path(name));
    }
    std::string read(const std::string& name) const { return InputFile(path(name)).head(1 << 26); }

private:
    QTemporaryDir folder_;
};

inline Point randomPoint(Random& random, double side) {
    const double x = random.uniform(0, side);
    return {x, random.uniform(0, side)};
}

/// A smooth field with a deviation near 1, and waves some 100 m long.
inline double waves(Point p) {
    return std::sin(p.x / 17) + std::cos(p.y / 23 + p.x / 60);
}

inline Observations scatteredSamples(std::size_t count, double side, double noise_sd = 0.1,
                                     std::uint64_t seed = 1) {
    Random random(seed);
    Observations samples;
    while (samples.size() < count) {
        const Point p = randomPoint(random, side);
        samples.push_back({p, waves(p) + noise_sd * random.normal()});
    }
    return samples;
}

inline double largestDifference(std::span<const double> a, std::span<const double> b) {
    double largest = a.size() == b.size() ? 0 : kInfinity;
    for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
        largest = std::isnan(a[i] - b[i]) ? kInfinity : std::max(largest, std::abs(a[i] - b[i]));
    return largest;
}

template <typename Truth>
double rmsError(const Prediction& prediction, std::span<const Point> points, Truth truth) {
    double squares = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
        squares += square(prediction.mean[i] - truth(points[i]));
    return std::sqrt(squares / real(points.size()));
}

}  // namespace transect::testing

using namespace transect;
using namespace transect::testing;
