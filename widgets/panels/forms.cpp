#include "widgets/panels/forms.h"

#include <QFileDialog>
#include <QHeaderView>
#include <QRegularExpression>
#include <QScreen>
#include <QScrollArea>
#include <QToolButton>

#include "widgets/style/theme.h"

namespace transect {

QLabel* textLabel(const QString& text, const char* role) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setWordWrap(true);
    label->setObjectName(role);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    // A long file name must not widen its panel.
    label->setMinimumWidth(40);
    return label;
}

void showText(QLabel* label, const QString& text) {
    label->setText(text);
    label->setVisible(!text.isEmpty());
}

QPushButton* primaryButton(const QString& text) {
    auto* button = new QPushButton(text);
    button->setObjectName("primary");
    return button;
}

QFormLayout* compactForm(QWidget* parent) {
    auto* form = new QFormLayout(parent);
    form->setContentsMargins({});
    form->setVerticalSpacing(4);
    form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    return form;
}

QLabel* formLabel(const QString& text, QWidget* editor) {
    auto* label = new QLabel(text);
    label->setTextFormat(Qt::PlainText);
    label->setMinimumWidth(128);
    label->setBuddy(editor);
    editor->setAccessibleName(text);
    return label;
}

QHBoxLayout* rowOf(std::initializer_list<QWidget*> widgets) {
    auto* row = new QHBoxLayout;
    row->setSpacing(5);
    for (QWidget* widget : widgets) {
        if (widget) {
            row->addWidget(widget);
        } else {
            row->addStretch();
        }
    }
    return row;
}

QWidget* section(const QString& title, QWidget* body, bool open) {
    auto* whole = new QWidget;
    auto* heading = new QToolButton;
    heading->setObjectName("section");
    heading->setText(title);
    heading->setCheckable(true);
    heading->setChecked(open);
    heading->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    auto* layout = new QVBoxLayout(whole);
    layout->setContentsMargins({});
    layout->setSpacing(2);
    layout->addWidget(heading);
    layout->addWidget(body);
    const auto fold = [heading, body](bool shown) {
        heading->setIcon(icon(shown ? "open-section" : "closed-section"));
        body->setVisible(shown);
    };
    QObject::connect(heading, &QToolButton::toggled, body, fold);
    fold(open);
    return whole;
}

QWidget* scrolling(QWidget* content) {
    auto* area = new QScrollArea;
    area->setWidget(content);
    area->setWidgetResizable(true);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    area->setFocusPolicy(Qt::NoFocus);
    area->setMinimumWidth(270);
    return area;
}

void resizeWithinScreen(QWidget& window, QSize size) {
    // The frame is not known until the window is shown.
    constexpr QSize kUsualFrame(8, 36);
    window.resize(size.boundedTo(window.screen()->availableSize() - kUsualFrame));
}

QTableWidget* readOnlyTable(const QStringList& headings) {
    auto* table = new QTableWidget(0, static_cast<int>(headings.size()));
    table->setHorizontalHeaderLabels(headings);
    table->setAccessibleName("Table of " + headings.join(", "));
    table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table->setSelectionBehavior(QAbstractItemView::SelectRows);
    table->setSelectionMode(QAbstractItemView::SingleSelection);
    table->setTabKeyNavigation(false);
    table->setShowGrid(false);
    table->setWordWrap(false);
    table->setAlternatingRowColors(true);
    table->verticalHeader()->hide();
    table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 7);
    table->horizontalHeader()->setStretchLastSection(true);
    table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    table->horizontalHeader()->setHighlightSections(false);
    // Measuring the text of hundreds of rows would hold the window up.
    table->horizontalHeader()->setResizeContentsPrecision(40);
    return table;
}

void setRows(QTableWidget* table, const QList<QStringList>& rows) {
    table->setRowCount(static_cast<int>(rows.size()));
    for (int row = 0; row < rows.size(); ++row) {
        for (int column = 0; column < table->columnCount(); ++column)
            table->setItem(row, column, new QTableWidgetItem(rows[row].value(column)));
    }
    QHeaderView& header = *table->horizontalHeader();
    header.setStretchLastSection(false);
    table->resizeColumnsToContents();
    const int air =
        std::clamp((table->viewport()->width() - header.length()) / header.count(), 0, 16);
    for (int column = 0; column < header.count(); ++column)
        header.resizeSection(column, header.sectionSize(column) + air);
    header.setStretchLastSection(true);
}

void fitHeight(QTableWidget* table, int most_rows) {
    const int header =
        table->horizontalHeader()->isHidden() ? 0 : table->horizontalHeader()->sizeHint().height();
    table->setFixedHeight(
        header +
        std::min(table->rowCount(), most_rows) * table->verticalHeader()->defaultSectionSize() + 4);
}

QString fileFilter(const QString& title, std::initializer_list<FileKind> kinds) {
    QStringList patterns;
    for (const std::string& extension : extensionsOf(kinds)) patterns << qt("*" + extension);
    return QString("%1 (%2)").arg(title, patterns.join(' '));
}

QString askSavePath(QWidget* parent, const QString& title, const QString& suggestion,
                    const QString& filters) {
    QFileDialog dialog(parent, title, suggestion, filters);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    const auto follow = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(QRegularExpression(R"(\*\.(\w+))").match(filter).captured(1));
    };
    QObject::connect(&dialog, &QFileDialog::filterSelected, follow);
    follow(filters);
    return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

QString asSentence(const QString& message) {
    if (message.isEmpty()) return message;
    // A file's or a field's name keeps its case.
    const bool starts_with_word = QRegularExpression("^[a-z]+ ").match(message).hasMatch();
    return (starts_with_word ? message.left(1).toUpper() + message.mid(1) : message) +
           (message.endsWith('.') ? "" : ".");
}

}  // namespace transect
