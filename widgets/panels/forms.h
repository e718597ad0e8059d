#pragma once

#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>

#include "core/io/format.h"

/// Small pieces that the panels share.
namespace transect {

/// A wrapping label that never reads its text as markup. `role` is "title", "heading", "note",
/// "caution" or "problem".
QLabel* textLabel(const QString& text = {}, const char* role = "");
/// Sets the text, and hides the label while there is none.
void showText(QLabel* label, const QString& text);

QPushButton* primaryButton(const QString& text);
QFormLayout* compactForm(QWidget* parent = nullptr);
/// For an editor in a form. All have one width, so that forms under each other line up.
QLabel* formLabel(const QString& text, QWidget* editor);
/// A null widget is a stretch.
QHBoxLayout* rowOf(std::initializer_list<QWidget*> widgets);

/// `body` under a heading that folds it away.
QWidget* section(const QString& title, QWidget* body, bool open = true);
QWidget* scrolling(QWidget* content);

/// Gives a window that size, or as much of it as its screen has room for.
void resizeWithinScreen(QWidget& window, QSize size);

QTableWidget* readOnlyTable(const QStringList& headings);
void setRows(QTableWidget* table, const QList<QStringList>& rows);
/// Makes a table as tall as its rows, up to `most_rows`.
void fitHeight(QTableWidget* table, int most_rows);

/// A file dialog's filter for the formats that can hold these kinds.
QString fileFilter(const QString& title, std::initializer_list<FileKind> kinds);

/// Asks for a file to write, and adds the chosen filter's extension if the name has none.
QString askSavePath(QWidget* parent, const QString& title, const QString& suggestion,
                    const QString& filters);

/// A message as a sentence: with a capital and a full stop.
QString asSentence(const QString& message);

}  // namespace transect
