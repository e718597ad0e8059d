#pragma once

#include "widgets/answers/answer_overlay.h"
#include "widgets/answers/mapped_change.h"
#include "widgets/jobs/latest_job.h"

namespace transect {

/// Keeps the answers of a project's map up to date, off the GUI thread.
class AnswerKeeper : public QObject {
    Q_OBJECT

public:
    struct Answered {
        /// The change if one is asked for, and else the map of all the surveys.
        std::shared_ptr<const SurveyResult> subject;
        Answers answers;
        /// Null until a level has been asked for.
        std::shared_ptr<const ChanceMap> chances;
        std::shared_ptr<const LimitPicture> limit;
    };

    explicit AnswerKeeper(std::shared_ptr<SampleTables> tables);

    /// `mapped` is null while the project has no map as it stands.
    void follow(const Project& project, std::shared_ptr<const MappedSurveys> mapped);
    /// Answers for a level that is still being dragged, and so is not the project's yet.
    void preview(const Threshold& threshold);

    /// Null while there are none.
    const std::shared_ptr<const Answered>& answered() const { return answered_; }
    const std::shared_ptr<const MappedChange>& change() const { return change_; }
    /// What the project's exports are of. Null while that is being made.
    std::shared_ptr<const SurveyResult> subject() const;
    bool isBusy() const { return comparing_.isBusy() || answering_.isBusy(); }
    LatestJob& comparing() { return comparing_; }
    LatestJob& answering() { return answering_; }

signals:
    void changed();
    /// Only the answer for the level has.
    void previewed();
    void failed(const QString& message);

private:
    void compare();
    void ask(const std::optional<Threshold>& dragged);

    std::shared_ptr<SampleTables> tables_;
    Project project_;
    std::shared_ptr<const MappedSurveys> mapped_;
    std::shared_ptr<const MappedChange> change_;
    std::shared_ptr<const Answered> answered_;
    /// Only the job that answers touches it.
    std::shared_ptr<Answered> latest_;
    /// How many have been asked, and the number of the one that `answered_` is for.
    int questions_ = 0;
    int shown_question_ = 0;
    LatestJob comparing_;
    /// A drag is a stream of questions, which must show answers as it goes.
    LatestJob answering_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
