// Which of n positions a sampler reads. Like all of sample.hpp, it compiles as C++11.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <type_traits>
#include <utility>

#include <approxgen/detail/mix.hpp>

namespace approxgen {
namespace detail {

/// Walks the sampled positions in ascending order. A copy walks them again.
class Positions {
 public:
  Positions() = default;

  static Positions strided(std::size_t size, std::size_t step, std::size_t offset) {
    Positions positions;
    positions.size_ = size;
    positions.step_ = step;
    positions.at_ = offset < size ? offset : size;
    return positions;
  }

  /// Each position on its own, with a chance near 1 / step.
  static Positions masked(std::size_t size, std::size_t step, std::uint64_t key) {
    Positions positions = strided(size, step, 0);
    positions.masked_ = true;
    positions.key_ = key;
    positions.bits_ = positions.mask(0);
    positions.advance();
    return positions;
  }

  /// Equal to the size once all are passed.
  std::size_t at() const { return at_; }
  std::size_t size() const { return size_; }
  bool done() const { return at_ == size_; }
  void finish() { at_ = size_; }

  void advance() {
    if (!masked_) {
      at_ = size_ - at_ > step_ ? at_ + step_ : size_;
      return;
    }
    std::size_t word = at_ / 64;
    while (bits_ == 0 && ++word <= (size_ - 1) / 64) bits_ = mask(word);
    const std::size_t next =
        bits_ != 0 ? word * 64 + static_cast<std::size_t>(__builtin_ctzll(bits_)) : size_;
    at_ = next < size_ ? next : size_;
    bits_ &= bits_ - 1;
  }

  /// The positions that are left.
  std::size_t count() const {
    if (!masked_) return step_ == 1 ? size_ - at_ : (size_ - at_ + step_ - 1) / step_;
    std::size_t found = 0;
    for (Positions rest = *this; !rest.done(); rest.advance()) ++found;
    return found;
  }

  /// For a walk that has not advanced.
  bool holds(std::size_t position) const {
    return masked_ ? ((mask(position / 64) >> (position % 64)) & 1U) != 0
                   : step_ == 1 || position % step_ == at_;
  }

 private:
  /// The AND of r random words has a bit set with chance 2^-r. ORing for each 1 in the chance's binary digits
  /// extends this to any rate; five digits are enough, as the weight comes from the count that results.
  std::uint64_t mask(std::size_t word) const {
    const int scale = 68 - __builtin_clzll(step_);
    const std::uint64_t chance = (std::uint64_t(1) << scale) / step_;
    std::uint64_t state = mix(key_, word);
    std::uint64_t bits = 0;
    for (int digit = __builtin_ctzll(chance); digit < scale; ++digit) {
      const std::uint64_t drawn = scramble(state += golden_gamma);
      bits = ((chance >> digit) & 1U) != 0 ? bits | drawn : bits & drawn;
    }
    return bits;
  }

  std::size_t size_ = 0;
  std::size_t step_ = 1;
  std::size_t at_ = 0;
  bool masked_ = false;
  std::uint64_t key_ = 0;
  std::uint64_t bits_ = 0;
};

// The last argument prefers the first overload, where it compiles.
template <class Iterator>
auto step_forward(Iterator& place, std::size_t count, int) -> decltype(void(place += place - place)) {
  place += static_cast<decltype(place - place)>(count);
}
template <class Iterator>
void step_forward(Iterator& place, std::size_t count, long) {
  for (; count > 0; --count) ++place;
}
template <class Iterator, class End>
auto steps_between(const Iterator& first, const End& last, int) -> decltype(std::size_t(last - first)) {
  return static_cast<std::size_t>(last - first);
}
template <class Iterator, class End>
std::size_t steps_between(Iterator first, End last, long) {
  std::size_t count = 0;
  for (; first != last; ++first) ++count;
  return count;
}

template <class Base>
class SampledIterator {
 public:
  using reference = decltype(*std::declval<Base&>());
  using value_type = typename std::decay<reference>::type;
  using pointer = Base;
  using difference_type = std::ptrdiff_t;
  using iterator_category = std::forward_iterator_tag;

  SampledIterator() = default;
  SampledIterator(Base first, const Positions& positions) : base_(first), positions_(positions) {
    step_forward(base_, positions_.at(), 0);
  }

  reference operator*() const { return *base_; }
  Base operator->() const { return base_; }
  /// Of the end, only if there are no messages.
  Base base() const { return base_; }
  SampledIterator end() const {
    SampledIterator last = *this;
    last.positions_.finish();
    return last;
  }

  SampledIterator& operator++() {
    const std::size_t from = positions_.at();
    positions_.advance();
    step_forward(base_, positions_.at() - from, 0);
    return *this;
  }
  SampledIterator operator++(int) {
    SampledIterator before = *this;
    ++*this;
    return before;
  }
  bool operator==(const SampledIterator& other) const { return positions_.at() == other.positions_.at(); }
  bool operator!=(const SampledIterator& other) const { return !(*this == other); }

 private:
  mutable Base base_ = Base();
  Positions positions_;
};

/// `Range` is a reference, unless the range was a temporary: then it lives here for the length of the loop.
template <class Range>
struct SampledRange {
  using Iterator = SampledIterator<decltype(std::begin(std::declval<Range&>()))>;

  Iterator begin() { return Iterator(std::begin(range), positions); }
  Iterator end() { return begin().end(); }

  Range range;
  Positions positions;
};

template <class Iterator>
struct IteratorPair {
  Iterator begin() const { return first; }
  Iterator end() const { return last; }

  Iterator first;
  Iterator last;
};

}  // namespace detail
}  // namespace approxgen
