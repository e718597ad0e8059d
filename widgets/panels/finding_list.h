#pragma once

#include <QVBoxLayout>
#include <QWidget>

#include <map>

#include "core/geo/finding.h"

namespace transect {

class FindingCard;

/// Findings as cards, the gravest first, with the notes folded away. A click on a card shows its
/// places in turn, and its button applies its remedy.
class FindingList : public QWidget {
    Q_OBJECT

public:
    using RemedyTest = std::function<bool(const Remedy&)>;
    /// By a finding's kind, what there is to decide at each of its places.
    using Questions = std::map<std::string, QStringList>;

    /// Only remedies that pass `is_offered` get a button.
    explicit FindingList(RemedyTest is_offered, QWidget* parent = nullptr);

    /// It is hidden while there are none. A finding that has questions gets Keep and Leave out.
    void setFindings(const Findings& findings, Questions questions = {});
    const Findings& findings() const { return findings_; }

signals:
    void placeChosen(transect::Point place);
    /// It has a value, unless it offers no choices either.
    void remedyChosen(const transect::Remedy& remedy);
    void answered(const std::string& kind, std::size_t place, bool is_kept);

private:
    QWidget* cardFor(const Finding& finding);
    void addPlaces(const Finding& finding, FindingCard& card, QHBoxLayout& buttons);
    QWidget* buttonFor(const Remedy& remedy);

    RemedyTest is_offered_;
    Findings findings_;
    Questions questions_;
    /// The kind and the place that were last answered. The next card goes on from there.
    std::optional<std::pair<std::string, std::size_t>> answered_;
    QWidget* body_ = nullptr;
};

/// "Read it as feet", for a button or the undo history.
QString titleOf(const Remedy& remedy);

}  // namespace transect
