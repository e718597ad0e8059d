#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

namespace transect {

/// An immutable prefix of an AppendLog. Copying is O(1), and any thread may read it.
template <typename T>
class LogView {
public:
    LogView() = default;
    explicit LogView(std::vector<T> items)
        : storage_(std::make_shared<const std::vector<T>>(std::move(items))), items_(*storage_) {}
    LogView(std::shared_ptr<const std::vector<T>> storage, std::span<const T> items)
        : storage_(std::move(storage)), items_(items) {}

    std::span<const T> span() const { return items_; }
    LogView first(std::size_t count) const { return {storage_, items_.first(count)}; }
    std::size_t size() const { return items_.size(); }
    bool empty() const { return items_.empty(); }
    const T& operator[](std::size_t i) const { return items_[i]; }
    const T& back() const { return items_.back(); }
    const T* begin() const { return items_.data(); }
    const T* end() const { return items_.data() + items_.size(); }

    /// The items whose `time_s` is at most `time_s`, for a log in time order.
    LogView until(double time_s) const {
        const T* last = std::partition_point(begin(), end(),
                                             [&](const T& item) { return item.time_s <= time_s; });
        return first(static_cast<std::size_t>(last - begin()));
    }

private:
    std::shared_ptr<const std::vector<T>> storage_;
    std::span<const T> items_;
};

/// A growing list whose views share its memory, so a snapshot of a long mission copies nothing.
template <typename T>
class AppendLog {
public:
    AppendLog() = default;
    explicit AppendLog(std::span<const T> items)
        : storage_(std::make_shared<std::vector<T>>(items.begin(), items.end())) {}

    void push(T item) {
        // Views point into the storage, so it is replaced instead of reallocated.
        if (storage_->size() == storage_->capacity()) {
            auto larger = std::make_shared<std::vector<T>>();
            larger->reserve(2 * storage_->size() + 16);
            larger->assign(storage_->begin(), storage_->end());
            storage_ = std::move(larger);
        }
        storage_->push_back(std::move(item));
    }

    LogView<T> view() const { return {storage_, *storage_}; }
    std::size_t size() const { return storage_->size(); }

private:
    std::shared_ptr<std::vector<T>> storage_ = std::make_shared<std::vector<T>>();
};

}  // namespace transect
