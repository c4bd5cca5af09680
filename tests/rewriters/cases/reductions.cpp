// What a loop may compute and still be sampled.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <queue>
#include <random>

#include "harness.hpp"

namespace {

namespace start_value_is_not_scaled {
double update(const Values& msgs) {
  double sum = 1e5;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) sum += m;
  return sum - 1e5;
}
}  // namespace start_value_is_not_scaled
CASE(start_value_is_not_scaled, unbiased);

namespace scaled_once_on_each_path {
double update(const Values& msgs) {
  double sum = 100;
  double squares = 0;
  // expect: the sum in 'sum' is scaled by n/m; the sum in 'squares' is scaled
  for (double m : msgs) {
    sum += m;
    squares += m * m;
  }
  const double both = sum + squares;
  return both + sum;
}
}  // namespace scaled_once_on_each_path
CASE(scaled_once_on_each_path, unbiased);

namespace filtered_count_is_not_truncated {
double update(const Values& msgs) {
  int count = 0;
  // expect: the sum in 'count' is scaled
  for (double m : msgs) {
    if (m < 12) continue;
    ++count;
  }
  return count;
}
}  // namespace filtered_count_is_not_truncated
CASE(filtered_count_is_not_truncated, unbiased);

namespace unsigned_countdown {
double update(const Values& msgs) {
  unsigned left = 1000;
  // expect: the sum in 'left' is scaled
  for (double m : msgs) left -= m > 12 ? 2U : 1U;
  return left;
}
}  // namespace unsigned_countdown
CASE(unsigned_countdown, unbiased);

namespace mean_by_size {
double update(const Values& msgs) {
  double sum = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) sum += m;
  return msgs.empty() ? 0 : sum / double(msgs.size());
}
}  // namespace mean_by_size
CASE(mean_by_size, unbiased);

namespace mean_by_count {
double update(const Values& msgs) {
  double sum = 0;
  int count = 0;
  // expect: the sum in 'sum' is scaled by n/m; the sum in 'count' is scaled
  for (double m : msgs) {
    sum += m;
    count++;
  }
  return count > 0 ? sum / count : 0;
}
}  // namespace mean_by_count
CASE(mean_by_count, unbiased);

namespace size_in_the_loop_is_true {
double update(const Values& msgs) {
  double sum = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) sum += m / double(msgs.size());
  return sum;
}
}  // namespace size_in_the_loop_is_true
CASE(size_in_the_loop_is_true, unbiased);

namespace nested {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (std::size_t i = 0; i < msgs.size(); ++i) {
    for (std::size_t j = i + 1; j < msgs.size() && j < i + 4; ++j) sum += msgs[i] * msgs[j];
  }
  return sum;
}
}  // namespace nested
CASE(nested, unbiased);

namespace inside_another_loop {
double update(const Values& msgs) {
  double sums[2] = {1, 2};
  for (int k = 0; k < 2; ++k) {
    // expect: the sum in 'sums[k]' is scaled
    for (double m : msgs) sums[k] += m + k;
  }
  return sums[0] + 3 * sums[1];
}
}  // namespace inside_another_loop
CASE(inside_another_loop, unbiased);

namespace vector_sum {
double update(const Values& msgs) {
  Values sum(3, 7.0);
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) {
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += m * double(k);
  }
  return sum[0] + sum[1] - 3 * sum[2];
}
}  // namespace vector_sum
CASE(vector_sum, unbiased);

namespace matrix_sum {
double update(const Values& msgs) {
  double sum[2][2] = {{1, 2}, {3, 4}};
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) {
    for (auto& row : sum) {
      for (double& cell : row) cell += m;
    }
  }
  return sum[0][1] + sum[1][0];
}
}  // namespace matrix_sum
CASE(matrix_sum, unbiased);

namespace histogram {
double update(const Values& msgs) {
  std::map<int, int> sum = {{1, 50}};
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) ++sum[int(m) % 3];
  return sum[0] + 2 * sum[1];
}
}  // namespace histogram
CASE(histogram, unbiased);

namespace struct_with_operators {
struct Point {
  double x, y;
  Point& operator+=(const Point& other) {
    x += other.x;
    y += other.y;
    return *this;
  }
};
Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
double update(const Values& msgs) {
  Point by_compound{1, 2};
  Point by_plus{3, 4};
  // expect: the sum in 'by_compound.x' is scaled
  for (double m : msgs) {
    by_compound += Point{m, 1};
    by_plus = by_plus + Point{2, m};
  }
  return by_compound.x + by_compound.y + by_plus.x + by_plus.y;
}
}  // namespace struct_with_operators
CASE(struct_with_operators, unbiased);

namespace struct_with_a_sum_and_a_maximum {
struct Summary {
  double total, peak;
  void add(double m) {
    total += m;
    peak = std::max(peak, m);
  }
};
double update(const Values& msgs) {
  Summary summary{0, 0};
  // expect: the sum in 'summary.total' is scaled by n/m; the maximum in 'summary.peak' is not
  for (double m : msgs) summary.add(m);
  return summary.total + 200 * summary.peak;
}
}  // namespace struct_with_a_sum_and_a_maximum
CASE(struct_with_a_sum_and_a_maximum, near);

namespace through_a_reference_and_a_helper {
void add(double* to, double term) { *to += term; }
double update(const Values& msgs) {
  double sum = 100;
  double& alias = sum;
  // expect: the sum in 'alias' is scaled
  for (double m : msgs) add(&alias, m);
  return sum;
}
}  // namespace through_a_reference_and_a_helper
CASE(through_a_reference_and_a_helper, unbiased);

namespace behind_a_pointer {
void add(const Values& values, double* out, int width) {
  // expect: is scaled by n/m
  for (double m : values) {
    for (int k = 0; k < width; ++k) out[k] += m;
  }
}
double update(const Values& msgs) {
  double out[2] = {5, 6};
  add(msgs, out, 2);
  return out[0] + out[1];
}
}  // namespace behind_a_pointer
CASE(behind_a_pointer, unbiased);

namespace minimum {
double update(const Values& msgs) {
  double least = 99;
  // expect: the minimum in 'least' is not scaled
  // expect: the error is one-sided
  for (double m : msgs) {
    if (m < least) least = m;
  }
  return least;
}
}  // namespace minimum
CASE(minimum, near);

namespace maximum {
double update(const Values& msgs) {
  double most = 0;
  // expect: the maximum in 'most' is not scaled
  for (double m : msgs) most = m > most ? m : most;
  return most;
}
}  // namespace maximum
CASE(maximum, near);

namespace bit_or_and_flag {
double update(const Values& msgs) {
  unsigned bits = 0;
  bool seen = false;
  // expect: the bit-or in 'bits' is not scaled; the flag 'seen' is not scaled
  for (double m : msgs) {
    bits |= 1U << (int(m) % 3);
    if (m > 11) seen = true;
  }
  return seen ? bits : 0;
}
}  // namespace bit_or_and_flag
CASE(bit_or_and_flag, near);

namespace plus_that_is_a_bit_or {
struct Sketch {
  unsigned words[2];
  void operator+=(const Sketch& other) {
    for (int i = 0; i < 2; ++i) words[i] |= other.words[i];
  }
};
double update(const Values& msgs) {
  Sketch sketch{{0, 0}};
  // expect: the bit-or in 'sketch.words' is not scaled
  for (double m : msgs) sketch += Sketch{{1U << (int(m) % 2), 4}};
  return sketch.words[0] + sketch.words[1];
}
}  // namespace plus_that_is_a_bit_or
CASE(plus_that_is_a_bit_or, near);

namespace argmax {
double update(const Values& msgs) {
  std::size_t best = 0;
  // expect: 'best' keeps the best of the sample
  for (std::size_t i = 1; i < msgs.size(); ++i) {
    if (msgs[i] <= msgs[best]) continue;
    best = i;
  }
  return msgs.empty() ? 0 : msgs[best];
}
}  // namespace argmax
CASE(argmax, near);

namespace mode {
double update(const Values& msgs) {
  std::map<int, int> votes;
  // expect: 'votes' serves only to choose, so it is not scaled
  for (double m : msgs) votes[m > 11 ? 7 : 2]++;
  int winner = 0;
  int most = 0;
  for (const auto& entry : votes) {
    if (entry.second > most) {
      most = entry.second;
      winner = entry.first;
    }
  }
  return winner;
}
}  // namespace mode
CASE(mode, near);

namespace mode_in_one_pass {
double update(const Values& msgs) {
  std::array<int, 8> votes{};
  int winner = 0;
  int most = 0;
  // expect: 'votes' serves only to choose
  for (double m : msgs) {
    const int label = m > 11 ? 7 : 2;
    if (++votes[label] > most) {
      most = votes[label];
      winner = label;
    }
  }
  return winner;
}
}  // namespace mode_in_one_pass
CASE(mode_in_one_pass, near);

namespace majority_needs_scaled_counts {
double update(const Values& msgs) {
  int votes[2] = {};
  // expect: the sum in 'votes' is scaled
  for (double m : msgs) ++votes[m > 11 ? 1 : 0];
  return votes[1] > int(msgs.size()) / 2 ? 1 : 100;
}
}  // namespace majority_needs_scaled_counts
CASE(majority_needs_scaled_counts, near);

namespace top_k_by_heap {
double update(const Values& msgs) {
  std::priority_queue<double, Values, std::greater<double>> best;
  // expect: 'best' keeps the best of the sample
  for (double m : msgs) {
    best.push(m);
    if (best.size() > 3) best.pop();
  }
  return best.empty() ? 0 : best.top();
}
}  // namespace top_k_by_heap
CASE(top_k_by_heap, near);

namespace top_k_by_sorting {
double update(const Values& msgs) {
  Values best;
  // expect: 'best' keeps the best of the sample
  for (double m : msgs) best.push_back(m);
  std::sort(best.rbegin(), best.rend());
  if (best.size() > 3) best.resize(3);
  return best.empty() ? 0 : best.back();
}
}  // namespace top_k_by_sorting
CASE(top_k_by_sorting, near);

namespace top_two {
double update(const Values& msgs) {
  double first = 0;
  double second = 0;
  // expect: 'second' keeps the best of the sample
  for (double m : msgs) {
    if (m > first) {
      second = first;
      first = m;
    } else if (m > second) {
      second = m;
    }
  }
  return first + second;
}
}  // namespace top_two
CASE(top_two, near);

namespace random_pick {
double update(const Values& msgs) {
  std::mt19937 random(1);
  double pick = 0;
  unsigned seen = 0;
  // expect: 'pick' is picked at random from the sample
  for (double m : msgs) {
    if (random() % ++seen == 0) pick = m;
  }
  return seen > 0 ? pick + 100 : 0;
}
}  // namespace random_pick
CASE(random_pick, near);

namespace vouched_for {
long visits = 0;
double update(const Values& msgs) {
  double sum = 100;
  // approxgen: sample
  // expect: the sum in 'sum' is scaled by n/m; a hint vouches
  for (double m : msgs) {
    sum += m;
    ++visits;
  }
  return sum;
}
}  // namespace vouched_for
CASE(vouched_for, unbiased);

}  // namespace
