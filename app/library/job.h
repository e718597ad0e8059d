#pragma once

#include <mutex>

#include "app/jobs/context.h"
#include "app/jobs/finding_text.h"
#include "core/base/json.h"
#include "core/base/parallel.h"
#include "core/io/geodata/gdal_settings.h"
#include "transect/work.h"

namespace transect::api {

/// As the library words them, with each remedy as an option.
Warnings messagesOf(const Findings& findings);

/// One call of the library. It stands in for the command line's arguments and its console.
class Job final : public Reporter {
public:
    explicit Job(api::Progress progress = {});
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    ~Job() override { restoreGdalSettings(); }

    /// It has "seed" and "threads" already.
    Flags& flags() { return flags_; }

    template <typename Work>
    auto run(Work work) {
        std::optional<decltype(work(context_))> result;
        try {
            withThreads(context_.threads.value_or(0), [&] { result.emplace(work(context_)); });
        } catch (const transect::Cancelled&) {
            throw api::Cancelled();
        } catch (const Error& error) {
            if (!remedyOf(error)) throw;
            throw Error(messageOf(error, ArgumentStyle::Keyword));
        }
        return std::move(*result);
    }

    /// With the warnings so far.
    Report reportOf(Json json) const;
    const Findings& findings() const { return findings_; }
    Warnings warnings() const { return messagesOf(findings_); }

    transect::Progress progress() override;
    void tell(const Findings& findings) override;

private:
    api::Progress progress_;
    std::mutex mutex_;
    Findings findings_;
    Flags flags_;
    JobContext context_{*this};
};

/// Runs `transect-cli`, for what needs Qt, which must not be started in another program's process.
/// It passes the warnings on, and returns the JSON.
Json runCommandLine(const std::string& command, const std::vector<std::string>& files,
                    const Options& options, const JobContext& context);

}  // namespace transect::api
