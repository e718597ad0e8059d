#pragma once

#include <QLayout>
#include <QWidget>

#include "core/workflow/gathered_survey.h"

namespace transect {

/// A project's surveys, each with its recipe and what each step did.
class RecipeList : public QWidget {
    Q_OBJECT

public:
    explicit RecipeList(QWidget* parent = nullptr);

    /// `parts` is empty while it is not known what the steps did.
    void setSurveys(const Scenario& scenario, std::vector<GatheredSurvey::Part> parts);
    /// Asks for a new step's settings, and then adds it to a survey's recipe.
    void askToAdd(std::size_t survey, const std::string& kind);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);

private:
    QLayout* surveyRow(std::size_t survey);
    QLayout* stepRow(std::size_t survey, std::size_t step);
    /// A `place` at the end of the recipe adds the step.
    void askFor(std::size_t survey, std::size_t place, const Step& step);

    Scenario scenario_;
    std::vector<GatheredSurvey::Part> parts_;
    QWidget* body_ = nullptr;
};

}  // namespace transect
