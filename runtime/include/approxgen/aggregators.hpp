// Aggregators fold the terms that vertices add in one superstep. Any default-constructible type with
// `merge(const Self&)` is one; with `add` and `value` it also serves as a program's Combiner.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace approxgen {

template <class T>
class Sum {
 public:
  void add(const T& term) { total_ += term; }
  void merge(const Sum& other) { add(other.total_); }
  const T& value() const { return total_; }
  void serialize(auto& archive) { archive(total_); }

 private:
  T total_{};
};

template <class T>
class Min {
 public:
  void add(T term) { least_ = term < least_ ? term : least_; }
  void merge(const Min& other) { add(other.least_); }
  /// Infinity, or the type's largest value, if nothing was added.
  T value() const { return least_; }

 private:
  using Limits = std::numeric_limits<T>;
  static_assert(Limits::is_specialized, "Min needs a number type");
  T least_ = Limits::has_infinity ? Limits::infinity() : Limits::max();
};

template <class T>
class Max {
 public:
  void add(T term) { greatest_ = term > greatest_ ? term : greatest_; }
  void merge(const Max& other) { add(other.greatest_); }
  /// Minus infinity, or the type's lowest value, if nothing was added.
  T value() const { return greatest_; }

 private:
  using Limits = std::numeric_limits<T>;
  static_assert(Limits::is_specialized, "Max needs a number type");
  T greatest_ = Limits::has_infinity ? static_cast<T>(-Limits::infinity()) : Limits::lowest();
};

/// One sum per index, such as per cluster. It grows to the largest index used.
template <class T>
class Sums {
 public:
  void add(std::size_t index, const T& term) {
    if (index >= totals_.size()) totals_.resize(index + 1);
    totals_[index] += term;
  }
  void merge(const Sums& other) {
    for (std::size_t index = other.totals_.size(); index-- > 0;) add(index, other.totals_[index]);
  }
  T value(std::size_t index) const { return index < totals_.size() ? totals_[index] : T{}; }
  std::size_t size() const { return totals_.size(); }
  void serialize(auto& archive) { archive(totals_); }

 private:
  std::vector<T> totals_;
};

}  // namespace approxgen
