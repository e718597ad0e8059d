#pragma once

#include <QVBoxLayout>
#include <QWidget>

#include "core/geo/finding.h"

namespace transect {

/// Findings as cards, the gravest first, with the notes folded away. A click on a card shows its
/// places in turn, and its button applies its remedy.
class FindingList : public QWidget {
    Q_OBJECT

public:
    using RemedyTest = std::function<bool(const Remedy&)>;

    /// Only remedies that pass `is_offered` get a button.
    explicit FindingList(RemedyTest is_offered, QWidget* parent = nullptr);

    /// It is hidden while there are none.
    void setFindings(const Findings& findings);
    const Findings& findings() const { return findings_; }

signals:
    void placeChosen(transect::Point place);
    /// It has a value, unless it offers no choices either.
    void remedyChosen(const transect::Remedy& remedy);

private:
    QWidget* cardFor(const Finding& finding);
    QWidget* buttonFor(const Remedy& remedy);

    RemedyTest is_offered_;
    Findings findings_;
    QWidget* body_ = nullptr;
};

/// "Read it as feet", for a button or the undo history.
QString titleOf(const Remedy& remedy);

}  // namespace transect
