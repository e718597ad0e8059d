#include "widgets/answers/answer_keeper.h"

namespace transect {
namespace {

using Answered = AnswerKeeper::Answered;

bool askForSameChange(const MapOutput& a, const MapOutput& b) {
    return a.before == b.before && a.after == b.after &&
           Questions::of(a.asked).level_sd_m == Questions::of(b.asked).level_sd_m;
}

/// `answered` brings its subject, and whatever has been worked out for that before.
Answered answerAgain(Answered answered, const Questions& questions, const Progress& progress) {
    // About a cell for every four pixels of the map in a usual window.
    constexpr double kCells = 50'000;
    const FittedSurvey& fitted = answered.subject->fitted;
    answered.answers = answer(*answered.subject, questions, {}, progress, answered.answers);
    answered.limit.reset();
    if (!questions.threshold) return answered;
    if (!answered.chances)
        answered.chances =
            std::make_shared<const ChanceMap>(fitted, answered.answers.ground, kCells, progress);
    answered.limit = std::make_shared<const LimitPicture>(
        LimitPicture::of(*answered.chances, *questions.threshold));
    return answered;
}

}  // namespace

AnswerKeeper::AnswerKeeper(std::shared_ptr<SampleTables> tables) : tables_(std::move(tables)) {
    connect(&comparing_, &LatestJob::failed, this, &AnswerKeeper::failed);
    connect(&answering_, &LatestJob::failed, this, &AnswerKeeper::failed);
    connect(&answering_, &LatestJob::busyChanged, this, [this](bool busy) {
        // After a failure or a cancel, what is on show answers another question.
        if (busy || shown_question_ == questions_ || !answered_) return;
        answered_.reset();
        emit changed();
    });
}

std::shared_ptr<const SurveyResult> AnswerKeeper::subject() const {
    if (asksForChange(project_.scenario)) return change_;
    return mapped_;
}

void AnswerKeeper::follow(const Project& project, std::shared_ptr<const MappedSurveys> mapped) {
    const MapOutput before = std::exchange(project_, project).scenario.fieldwork.output;
    const MapOutput& output = project_.scenario.fieldwork.output;
    const bool is_same_map = mapped == mapped_;
    mapped_ = std::move(mapped);
    const bool is_same_subject =
        is_same_map && (askForSameChange(before, output) ||
                        (subject() == mapped_ && !change_ && !comparing_.isBusy()));
    if (is_same_subject) {
        if (before != output) ask(std::nullopt);
        return;
    }
    comparing_.cancel();
    answering_.cancel();
    const bool showed_something = change_ || answered_;
    change_.reset();
    answered_.reset();
    latest_.reset();
    if (showed_something) emit changed();
    if (mapped_ && asksForChange(project_.scenario)) return compare();
    ask(std::nullopt);
}

void AnswerKeeper::compare() {
    comparing_.start(
        [project = project_, mapped = mapped_, tables = tables_](const Progress& progress) {
            return std::make_shared<const MappedChange>(
                mapChange(project, *mapped, *tables, progress));
        },
        [this](std::shared_ptr<const MappedChange> change) {
            change_ = std::move(change);
            ask(std::nullopt);
            emit changed();
        });
}

void AnswerKeeper::preview(const Threshold& threshold) {
    if (answered_) ask(threshold);
}

void AnswerKeeper::ask(const std::optional<Threshold>& dragged) {
    if (!subject()) return;
    // Work that waits its turn must start from what the work before it has found.
    if (!latest_) latest_ = std::make_shared<Answered>(Answered{subject()});
    answering_.start(
        [latest = latest_, scenario = project_.scenario, dragged](const Progress& progress) {
            Questions questions = dragged ? latest->answers.questions
                                          : Questions::of(scenario, latest->subject->fitted.frame);
            if (dragged) questions.threshold = dragged;
            *latest = answerAgain(*latest, questions, progress);
            return std::make_shared<const Answered>(*latest);
        },
        [this, dragged, question = ++questions_](std::shared_ptr<const Answered> answered) {
            shown_question_ = question;
            answered_ = std::move(answered);
            dragged ? emit previewed() : emit changed();
        });
}

}  // namespace transect
