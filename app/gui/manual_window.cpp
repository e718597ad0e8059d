#include "app/gui/manual_window.h"

#include <QAbstractTextDocumentLayout>
#include <QFile>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextTable>

#include "core/base/numbers.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr int kContentsWidth = 220;
constexpr int kPageMargin = 24;

QString manualFile(const QString& name) {
    QFile file(":/" + name);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

/// As a link to a heading spells it.
QString anchorOf(const QString& heading) {
    return heading.toLower().remove(QRegularExpression("[^\\w -]")).replace(' ', '-');
}

void fitPictures(const QTextBlock& block, QTextDocument& document, double most_width,
                 double pixel_ratio) {
    for (auto part = block.begin(); !part.atEnd(); ++part) {
        QTextImageFormat format = part.fragment().charFormat().toImageFormat();
        if (!format.isValid()) continue;
        QImage picture(":/docs/" + format.name());
        const bool is_in_table = QTextCursor(block).currentTable() != nullptr;
        const double width =
            std::min<double>(picture.width(), is_in_table ? 0.45 * most_width : most_width);
        // The document itself would scale it without smoothing.
        picture = picture.scaledToWidth(roundToInt(width * pixel_ratio), Qt::SmoothTransformation);
        picture.setDevicePixelRatio(pixel_ratio);
        document.addResource(QTextDocument::ImageResource, format.name(), picture);
    }
}

}  // namespace

ManualWindow::ManualWindow(QWidget* parent) : QWidget(parent, Qt::Window) {
    setWindowTitle("Manual – Transect");
    resizeWithinScreen(*this, {1080, 820});
    pages_->setAccessibleName("Pages of the manual");
    pages_->setFixedWidth(kContentsWidth);
    pages_->setSpacing(2);
    text_->setAccessibleName("Manual");
    text_->setOpenLinks(false);
    QFont font = text_->font();
    font.setPixelSize(14);
    text_->setFont(font);
    QHBoxLayout* row = rowOf({pages_, text_});
    row->setContentsMargins({});
    row->setSpacing(0);
    setLayout(row);
    listPages();
    connect(pages_, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
        if (item) open(item->data(Qt::UserRole).toString());
    });
    connect(text_, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) {
        if (link.isRelative()) open(link.toString());
    });
}

/// In the order of the README's tables.
void ManualWindow::listPages() {
    const QRegularExpression row(R"(^\| \[([^\]]+)\]\(docs/([^)]+)\))",
                                 QRegularExpression::MultilineOption);
    for (const QRegularExpressionMatch& match : row.globalMatch(manualFile("README.md")))
        (new QListWidgetItem(match.captured(1), pages_))->setData(Qt::UserRole, match.captured(2));
}

void ManualWindow::open(const QString& place) {
    const QString named = place.section('#', 0, 0);
    if (!named.isEmpty()) page_ = named;
    show();
    raise();
    activateWindow();
    text_->setMarkdown(manualFile("docs/" + page_));
    setInType();
    scrollToHeading(place.section('#', 1));
    const QSignalBlocker quiet(pages_);
    for (int row = 0; row < pages_->count(); ++row) {
        if (pages_->item(row)->data(Qt::UserRole) == page_) pages_->setCurrentRow(row);
    }
}

/// Qt's own setting of Markdown is cramped, and lets pictures run off the page.
void ManualWindow::setInType() {
    QTextDocument& document = *text_->document();
    document.setDocumentMargin(kPageMargin);
    const double most_width = width() - kContentsWidth - 3 * kPageMargin;
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        fitPictures(block, document, most_width, devicePixelRatioF());
        QTextBlockFormat format = block.blockFormat();
        const bool is_paragraph = !block.textList() && !QTextCursor(block).currentTable() &&
                                  !format.hasProperty(QTextFormat::BlockCodeLanguage);
        if (is_paragraph) {
            format.setTopMargin(10);
            format.setBottomMargin(10);
        }
        if (format.headingLevel() > 1) format.setTopMargin(22);
        if (format.headingLevel() > 0) format.setBottomMargin(6);
        if (format.hasProperty(QTextFormat::BlockCodeLanguage)) {
            format.setBackground(palette().window());
            format.setNonBreakableLines(false);
        }
        QTextCursor(block).setBlockFormat(format);
    }
    for (QTextFrame* frame : document.rootFrame()->childFrames()) {
        auto* table = qobject_cast<QTextTable*>(frame);
        if (!table) continue;
        QTextTableFormat format = table->format();
        format.setBorderCollapse(true);
        format.setBorderBrush(Inks::current().faint);
        format.setCellPadding(5);
        format.setBottomMargin(10);
        table->setFormat(format);
    }
    document.markContentsDirty(0, document.characterCount());
}

void ManualWindow::scrollToHeading(const QString& anchor) {
    const QTextDocument& document = *text_->document();
    // Asking for the size lays the whole page out, without which it cannot be scrolled.
    document.size();
    for (QTextBlock block = document.begin(); block.isValid() && !anchor.isEmpty();
         block = block.next()) {
        if (block.blockFormat().headingLevel() == 0 || !anchorOf(block.text()).startsWith(anchor))
            continue;
        return text_->verticalScrollBar()->setValue(
            roundToInt(document.documentLayout()->blockBoundingRect(block).top()));
    }
}

}  // namespace transect
