#include "core/io/geodata/gdal_settings.h"

#include <cpl_conv.h>
#include <cpl_http.h>

#include <array>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

namespace transect {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 2> kOptions{{
    // Sidecar files can name other files, so remote file systems are shut as well.
    {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
    {"LIBKML_EXTERNAL_STYLE", "NO"},
}};

thread_local bool is_applied = false;
thread_local std::array<std::optional<std::string>, kOptions.size()> earlier_values;

CPLHTTPResult* refuseFetch(const char* /*url*/, CSLConstList /*options*/,
                           GDALProgressFunc /*progress*/, void* /*progress_data*/,
                           CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/, void* /*data*/) {
    auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("Transect opens no network address");
    return result;
}

std::mutex exit_mutex;
bool is_exiting = false;

void noteExit() {
    const std::lock_guard lock(exit_mutex);
    is_exiting = true;
}

/// GDAL does not free the error handler of a thread that ends, so this takes it off in time.
struct RestorerAtThreadEnd {
    RestorerAtThreadEnd() {
        static std::once_flag once;
        std::call_once(once, [] { std::atexit(noteExit); });
    }
    ~RestorerAtThreadEnd() {
        const std::lock_guard lock(exit_mutex);
        // A pool's thread can outlive GDAL itself.
        if (!is_exiting) restoreGdalSettings();
    }
};

}  // namespace

void applyGdalSettings() {
    if (std::exchange(is_applied, true)) return;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLHTTPPushFetchCallback(refuseFetch, nullptr);
    for (std::size_t i = 0; i < kOptions.size(); ++i) {
        const char* earlier = CPLGetThreadLocalConfigOption(kOptions[i].first, nullptr);
        earlier_values[i] = earlier ? std::optional<std::string>(earlier) : std::nullopt;
        CPLSetThreadLocalConfigOption(kOptions[i].first, kOptions[i].second);
    }
    // Made after `earlier_values`, so that it ends before them.
    thread_local const RestorerAtThreadEnd restorer;
}

void keepProjOffline() {
    // As the variable, which spares the start of PROJ where nothing needs it.
    setenv("PROJ_NETWORK", "OFF", 1);
}

void restoreGdalSettings() {
    if (!std::exchange(is_applied, false)) return;
    CPLPopErrorHandler();
    CPLHTTPPopFetchCallback();
    for (std::size_t i = 0; i < kOptions.size(); ++i)
        CPLSetThreadLocalConfigOption(kOptions[i].first,
                                      earlier_values[i] ? earlier_values[i]->c_str() : nullptr);
}

}  // namespace transect
