#include "widgets/canvas/soundings.h"

#include <map>

#include "core/base/text.h"

namespace transect {

std::string_view Sounding::reason() const {
    switch (state) {
        case State::Doubted: return "unlike its neighbours";
        case State::Restored: return "restored by hand";
        case State::Excluded: return "excluded by hand";
        case State::Cleaned: return nameOf(fault);
        case State::Plain: break;
    }
    return {};
}

Soundings soundingsOf(const GatheredSurvey& gathered, const Frame& frame,
                      const std::vector<std::size_t>& doubted) {
    using State = Sounding::State;
    Soundings soundings;
    std::vector<Point> positions;
    const auto add = [&](const SurveyPoint& sample, State state, Fault fault = Fault::None) {
        const double time_s = std::isnan(sample.utc_s) ? sample.time_s : sample.utc_s;
        soundings.push_back({{},
                             sample.value,
                             time_s,
                             sample.valueAsRead(),
                             sample.row,
                             sample.source,
                             sample.robot,
                             state,
                             fault});
        positions.push_back(sample.position);
    };
    for (const SurveyPoint& sample : gathered.survey.samples)
        add(sample, sample.is_restored ? State::Restored : State::Plain);
    for (const std::size_t i : doubted) {
        if (!soundings[i].isMarked()) soundings[i].state = State::Doubted;
    }
    for (const SurveyPoint& sample : gathered.excluded) add(sample, State::Excluded);
    for (const GatheredSurvey::Cleaned& cleaned : gathered.cleaned)
        add(cleaned.sample, State::Cleaned, cleaned.fault);
    reproject(positions, gathered.survey.crs, frame.crs());
    positions = frame.toLocal(std::move(positions));
    for (std::size_t i = 0; i < soundings.size(); ++i) soundings[i].position = positions[i];
    std::ranges::stable_sort(soundings, {}, [](const Sounding& sounding) {
        return std::pair(sounding.source, sounding.row);
    });
    return soundings;
}

std::string MarkCount::label() const {
    return fmt::format("{} {}", formatNumber(real(count)), example.reason());
}

std::vector<MarkCount> marksIn(const Soundings& soundings) {
    std::map<std::string_view, MarkCount> by_reason;
    for (const Sounding& sounding : soundings) {
        if (!sounding.isMarked()) continue;
        MarkCount& mark = by_reason[sounding.reason()];
        mark.example = sounding;
        ++mark.count;
    }
    std::vector<MarkCount> marks;
    marks.reserve(by_reason.size());
    for (const auto& entry : by_reason) marks.push_back(entry.second);
    return marks;
}

Scenario withSoundings(Scenario scenario, const GatheredSurvey& gathered,
                       const Soundings& soundings, bool are_excluded) {
    using State = Sounding::State;
    for (const Sounding& sounding : soundings) {
        if (sounding.isLeftOut() == are_excluded) continue;
        std::vector<Step>& recipe = scenario.fieldwork.surveys.at(sounding.source).recipe;
        const std::string& channel = gathered.parts.at(sounding.source).channel;
        const SurveyPoint sample{.value = sounding.value_as_read, .row = sounding.row};
        if (sounding.state == State::Cleaned || sounding.state == State::Restored)
            setRestored(recipe, channel, sample, !are_excluded);
        if (sounding.state != State::Cleaned) setExcluded(recipe, channel, sample, are_excluded);
    }
    return scenario;
}

}  // namespace transect
