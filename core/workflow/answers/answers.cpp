#include "core/workflow/answers/answers.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/workflow/answers/chance.h"
#include "core/workflow/moments.h"
#include "core/workflow/relief.h"

namespace transect {
namespace {

Region limitedTo(const Region& within, const Region& ground, Findings& findings) {
    // Less than this is the play between two drawings of one edge.
    constexpr double kNoticedShare = 0.02;
    if (within.empty()) return ground;
    Region area = intersection(within, ground);
    if (area.empty())
        fail("the polygon that limits the answers lies outside the mapped area, {} from its centre",
             formatDistance(within.bounds().distanceTo(ground.bounds().centre())));
    const double outside_share = 1 - area.area() / within.area();
    if (outside_share > kNoticedShare)
        findings.push_back({"polygon_unmapped",
                            fmt::format("{:.0f} % of the polygon lies outside the mapped area, and "
                                        "is not in the answers.",
                                        100 * outside_share)});
    return area;
}

std::vector<MomentAnswer> momentsOf(const FittedSurvey& survey, const Region& area,
                                    const Progress& progress) {
    // Enough for a curve, and few enough for a table in a report.
    constexpr int kSteps = 12;
    const SliceRange range = SliceRange::of(survey.observations);
    std::vector<MomentAnswer> moments;
    for (int step = 0; step <= kSteps; ++step) {
        const double time_s = std::lerp(range.first.time_s, range.last.time_s, real(step) / kSteps);
        moments.push_back(
            {time_s, std::make_shared<const AreaSums>(AreaSums::rough(
                         survey.at({time_s, survey.slice().depth_m}), area,
                         progress.pinned("Summing each moment", real(step) / kSteps)))});
    }
    return moments;
}

void answerThreshold(const FittedSurvey& survey, const Answers& earlier, Answers& answers,
                     const Progress& progress) {
    const Threshold& threshold = answers.questions.threshold.value();
    const Region& area = answers.sums->area();
    const auto serves = [&](const std::shared_ptr<const AreaSums>& sums) {
        return sums && sums->area().parts() == area.parts();
    };
    answers.area_beyond = answers.sums->extentBeyond(threshold);
    if (survey.learned.hasDepth()) {
        answers.column =
            serves(earlier.column)
                ? earlier.column
                : std::make_shared<const AreaSums>(AreaSums::ofColumn(survey, area, progress));
        answers.volume_beyond = answers.column->extentBeyond(threshold);
    }
    if (!survey.learned.changes()) return;
    const bool are_known = !earlier.over_time.empty() && serves(earlier.over_time.front().sums);
    answers.over_time = are_known ? earlier.over_time : momentsOf(survey, area, progress);
    for (MomentAnswer& moment : answers.over_time) {
        // The map's own moment has its answer already, and a report must not show two.
        const bool is_of_map = moment.time_s == survey.slice().time_s;
        moment.area_beyond =
            is_of_map ? *answers.area_beyond : moment.sums->extentBeyond(threshold);
    }
}

ChangeSums sumChange(const SurveyResult& change, const AreaSums& sums, const Progress& progress) {
    ChangeSums result{sums.mean(), Amount::among(sums.inEach(&RankedValues::median))};
    const std::vector<Point> points = sums.area().spreadPoints(5000);
    const Prediction map = change.fitted.model->predict(points, progress);
    double shifted_share = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (!isSignificant(map.mean[i], map.variance[i])) continue;
        result.significant_share += 1;
        if (map.mean[i] * result.shift.value > 0) shifted_share += 1 / real(points.size());
    }
    result.significant_share /= real(points.size());
    result.is_shifted = result.shift.excludes(0) && shifted_share > 0.5;
    if (!change.compared->unit_m) return result;

    const double scale = *change.compared->unit_m * sums.area().area();
    const auto volumeOf = [&](bool is_above) {
        std::vector<double> means = sums.inEach([&](const RankedValues& field) {
            return field.meanExcess({0, is_above});
        });
        for (double& mean : means) mean = std::max(0.0, mean);
        return Amount::among(means).times(scale);
    };
    const Amount gain = volumeOf(true);
    const Amount loss = volumeOf(false);
    result.mean = Amount::around(result.mean.value, result.mean.sd);
    result.volumes = {gain, loss, Amount::around(gain.value - loss.value, scale * result.mean.sd)};
    return result;
}

Finding findingOfShift(const ComparedSurveys& compared, const Amount& shift,
                       const Measures& measures) {
    const std::optional<double> unit_m = compared.unit_m;
    const double factor = unit_m ? *unit_m / measures.length.size : 1;
    const std::string unit = unit_m ? measures.length.symbol : compared.before.fitted.quantity.unit;
    const std::string size = formatNumber(factor * std::abs(shift.value)) + " " + unit;
    const char* way = shift.value > 0 ? "higher" : "lower";
    if (compared.depth_unit_m)
        way = shift.value * *compared.depth_unit_m > 0 ? "deeper" : "shallower";
    return {
        "whole_shift",
        fmt::format("The later survey is {} {} as a whole. That may be real, or the surveys may "
                    "differ in their {}. The readings cannot tell which, and the shift is part "
                    "of the change.",
                    trimmed(size), way, unit_m ? "datum, draft or water level" : "calibration")};
}

void warnOfIdleSettings(const SurveyResult& survey, Answers& answers) {
    const Questions& questions = answers.questions;
    const bool has_volume = answers.water || (answers.change && answers.change->volumes);
    const bool asks_for_table = questions.pool || questions.level_step;
    const bool asks_for_volume = questions.level_sd_m > 0 || questions.wants_feet.value_or(false);
    if (!(asks_for_table && !answers.storage) && !(asks_for_volume && !has_volume)) return;
    answers.findings.push_back(
        {"no_volume", survey.compared
                          ? "A change has no stage-storage table, and only lengths have a volume, "
                            "so some of the settings for those have no effect."
                          : "Only depths inside an outline have a volume, so the settings for it "
                            "and for the stage-storage table have no effect."});
}

}  // namespace

Answers answer(const SurveyResult& survey, const Questions& questions, const MapChoices& choices,
               const Progress& progress, const Answers& earlier) {
    const FittedSurvey& fitted = survey.fitted;
    if (fitted.isOfDirections() && (questions.threshold || !questions.within.empty()))
        fail("a direction is neither above nor below a level, and has no sum over an area");
    const bool is_in_feet = questions.isInFeet(fitted.quantity);
    Answers answers{questions, Measures::of(is_in_feet)};
    const bool is_limited = !questions.within.empty();
    if (questions.threshold || is_limited || survey.water || survey.compared) {
        // An outline says what the answers are for, wherever the grid may end.
        answers.ground = fitted.boundary.empty() ? earlier.ground : fitted.boundary;
        if (answers.ground.empty()) answers.ground = mappedArea(fitted, choices);
        const Region area = limitedTo(questions.within, answers.ground, answers.findings);
        if (earlier.sums && earlier.sums->area().parts() == area.parts()) {
            answers.sums = earlier.sums;
        } else if (survey.water && !is_limited) {
            answers.sums = survey.water->sums;
        } else {
            answers.sums = std::make_shared<const AreaSums>(fitted, area, progress);
        }
    }
    if (questions.threshold && fitted.boundary.empty() && !is_limited && !choices.bounds &&
        !choices.reach_m)
        answers.findings.push_back({"area_without_outline",
                                    "There is no outline, so the area is measured on the ground "
                                    "that the samples enclose, with a narrow margin.",
                                    Gravity::Note,
                                    Remedy{"boundary", {}, "measure it inside an outline"}});
    if (questions.threshold) answerThreshold(fitted, earlier, answers, progress);
    if (survey.compared) {
        const bool is_known = earlier.change && earlier.sums == answers.sums;
        answers.change = is_known ? *earlier.change : sumChange(survey, *answers.sums, progress);
        if (answers.change->is_shifted)
            answers.findings.push_back(
                findingOfShift(*survey.compared, answers.change->shift, answers.measures));
    } else if (survey.water || is_limited) {
        answers.water = measureWater(fitted, answers.sums);
    }
    if (answers.water) {
        WaterBody& water = *answers.water;
        answers.storage = storageOf(water, questions, is_in_feet);
        water.volume_sd_m3 = std::hypot(water.volume_sd_m3, water.area_m2 * questions.level_sd_m);
    }
    warnOfIdleSettings(survey, answers);
    return answers;
}

Json describeAnswers(const Answers& answers, bool with_storage) {
    Json json = answers.water ? describeWater(*answers.water) : Json::object();
    const Questions& questions = answers.questions;
    if (const std::optional<ChangeSums>& change = answers.change) {
        json["area_m2"] = answers.sums->area().area();
        if (change->volumes) {
            addAmount(json, "net", "m3", change->volumes->net_m3);
            json["net_sd_m3"] = change->volumes->net_m3.sd;
            addAmount(json, "gain", "m3", change->volumes->gain_m3);
            addAmount(json, "loss", "m3", change->volumes->loss_m3);
        }
        addAmount(json, "mean_change", "", change->mean);
        addAmount(json, "shift", "", change->shift);
        json["shifted"] = change->is_shifted;
        json["significant_share"] = change->significant_share;
    }
    if (!questions.within.empty()) {
        json["within"]["area_m2"] = answers.sums->area().area();
        addAmount(json["within"], "mean", "", answers.sums->mean());
    }
    if (questions.threshold) {
        json["threshold"] = {{"level", questions.threshold->level},
                             {"side", questions.threshold->is_above ? "above" : "below"}};
        addAmount(json["threshold"], "area", "m2", answers.area_beyond.value());
        json["threshold"]["of_m2"] = answers.sums->area().area();
    }
    if (answers.volume_beyond) {
        addAmount(json["threshold"], "volume", "m3", *answers.volume_beyond);
        json["threshold"]["of_m3"] = answers.column->extent();
    }
    for (const MomentAnswer& moment : answers.over_time) {
        Json row{{"time_s", moment.time_s}};
        addAmount(row, "area", "m2", moment.area_beyond);
        json["threshold"]["over_time"].push_back(row);
    }
    if (answers.storage && with_storage) json["storage"] = describeStorage(*answers.storage);
    return json;
}

MapLayers layersAt(const SurveyResult& survey, const std::optional<Threshold>& threshold,
                   const Inputs& points, const Prediction& prediction, const Progress& progress) {
    MapLayers layers;
    if (survey.compared) {
        layers.push_back({"significant", {}});
        for (std::size_t i = 0; i < points.size(); ++i) {
            const bool is_shown = survey.fitted.boundary.contains(points.positions[i]) &&
                                  isSignificant(prediction.mean[i], prediction.variance[i]);
            layers.back().values.push_back(is_shown ? 1 : 0);
        }
    }
    if (threshold)
        layers.push_back({"chance", Chances(survey.fitted, points, progress).of(*threshold)});
    return layers;
}

SurveyMap mapWithAnswers(const SurveyResult& survey, const std::optional<Threshold>& threshold,
                         const MapChoices& choices, const Progress& progress) {
    SurveyMap map = mapSurvey(survey.fitted, choices, progress);
    if (!threshold && !survey.compared) return map;
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < map.mean.values.size(); ++cell) {
        if (!std::isnan(map.mean.values[cell])) cells.push_back(cell);
    }
    Prediction prediction;
    prediction.mean = pick(map.mean.values, cells);
    prediction.variance = pick(map.variance.values, cells);
    const std::vector<Point> points =
        gridToLocal(survey.fitted, choices, pick(map.mean.grid.centres(), cells));
    for (const MapLayer& layer : layersAt(survey, threshold, {points}, prediction, progress)) {
        map.layers.push_back({layer.name, map.mean.values});
        for (std::size_t i = 0; i < cells.size(); ++i)
            map.layers.back().values[cells[i]] = layer.values[i];
    }
    return map;
}

}  // namespace transect
