// A random-access range whose elements are computed from their index.
#pragma once

#include <compare>
#include <cstddef>
#include <iterator>
#include <type_traits>

namespace approxgen::detail {

template <class Read>
class IndexedIterator {
 public:
  using difference_type = std::ptrdiff_t;
  using reference = std::invoke_result_t<const Read&, difference_type>;
  using value_type = std::remove_cvref_t<reference>;
  using pointer = const value_type*;
  using iterator_category = std::random_access_iterator_tag;

  IndexedIterator() = default;
  IndexedIterator(Read read, difference_type index) : read_(read), index_(index) {}

  reference operator*() const { return read_(index_); }
  reference operator[](difference_type offset) const { return read_(index_ + offset); }
  auto operator->() const {
    if constexpr (std::is_reference_v<reference>) {
      return &read_(index_);
    } else {
      return Held{read_(index_)};
    }
  }

  IndexedIterator& operator+=(difference_type offset) {
    index_ += offset;
    return *this;
  }
  IndexedIterator& operator-=(difference_type offset) { return *this += -offset; }
  IndexedIterator& operator++() { return *this += 1; }
  IndexedIterator& operator--() { return *this -= 1; }
  IndexedIterator operator++(int) { return {read_, index_++}; }
  IndexedIterator operator--(int) { return {read_, index_--}; }

  friend IndexedIterator operator+(IndexedIterator it, difference_type offset) { return it += offset; }
  friend IndexedIterator operator+(difference_type offset, IndexedIterator it) { return it += offset; }
  friend IndexedIterator operator-(IndexedIterator it, difference_type offset) { return it -= offset; }
  friend difference_type operator-(const IndexedIterator& a, const IndexedIterator& b) {
    return a.index_ - b.index_;
  }
  friend bool operator==(const IndexedIterator& a, const IndexedIterator& b) { return a.index_ == b.index_; }
  friend auto operator<=>(const IndexedIterator& a, const IndexedIterator& b) {
    return a.index_ <=> b.index_;
  }

 private:
  struct Held {
    value_type element;
    pointer operator->() const { return &element; }
  };

  Read read_{};
  difference_type index_ = 0;
};

template <class Read>
class IndexedRange {
 public:
  using iterator = IndexedIterator<Read>;

  IndexedRange(Read read, std::size_t size) : read_(read), size_(size) {}

  iterator begin() const { return {read_, 0}; }
  iterator end() const { return {read_, static_cast<std::ptrdiff_t>(size_)}; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  decltype(auto) operator[](std::size_t index) const { return read_(static_cast<std::ptrdiff_t>(index)); }

 private:
  Read read_;
  std::size_t size_;
};

}  // namespace approxgen::detail
