#pragma once

#include <nlohmann/json.hpp>

#include <QProcess>

#include "tests/support.h"

namespace transect::testing {

/// Runs transect-cli, with no display, in a folder of its own.
class CommandLine {
protected:
    struct Outcome {
        int status = 0;
        std::string output;
        std::string errors;
    };

    void start(QProcess& process, const QString& arguments) const {
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.remove("DISPLAY");
        process.setProcessEnvironment(environment);
        process.setWorkingDirectory(folder_.path("").c_str());
        process.start(TRANSECT_CLI, QProcess::splitCommand(arguments));
    }
    Outcome run(const QString& arguments) const {
        QProcess process;
        start(process, arguments);
        process.waitForFinished(-1);
        return {process.exitCode(), process.readAllStandardOutput().toStdString(),
                process.readAllStandardError().toStdString()};
    }
    nlohmann::json json(const QString& arguments) const {
        const Outcome outcome = run(arguments + " --json");
        if (outcome.status != 0) qFatal("%s", outcome.errors.c_str());
        return nlohmann::json::parse(outcome.output);
    }

    /// Of the first finding of that kind in a command's JSON. Throws if there is none.
    static nlohmann::json remedyIn(const nlohmann::json& result, const std::string& kind) {
        for (const nlohmann::json& finding : result.at("findings")) {
            if (finding.at("kind") == kind) return finding.at("remedy");
        }
        throw std::logic_error("no " + kind + " among " + result.at("findings").dump());
    }

    void copyCases(const std::string& name) const {
        std::filesystem::copy(TRANSECT_TEST_DATA "/cases/" + name, folder_.path(""));
    }
    void writeSurvey(const std::string& name, Point shift = {}) const {
        std::string text = "time,x,y,depth\n";
        int second = 0;
        for (const Observation& sample : scatteredSamples(150, 100))
            text += fmt::format("{},{},{},{}\n", ++second, sample.position.x + shift.x,
                                sample.position.y + shift.y, sample.value);
        folder_.write(name, text);
    }

    Folder folder_;
};

}  // namespace transect::testing
