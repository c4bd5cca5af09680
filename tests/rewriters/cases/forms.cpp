// One sum, written in every form of loop. An `expect` comment gives the remark on the next statement.
#include <algorithm>
#include <functional>
#include <list>
#include <numeric>
#include <queue>

#include "harness.hpp"

#define FOR_EACH(x, range) for (double x : range)
#define REPEAT(i, count) for (std::size_t i = 0; i < (count); ++i)
#define ADD(to, term) to = to + (term)

namespace {

namespace range_for {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) sum += m;
  return sum;
}
}  // namespace range_for
CASE(range_for, unbiased);

namespace index_from_zero {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (std::size_t i = 0; i < msgs.size(); i++) {
    sum = sum + msgs[i];
  }
  return sum;
}
}  // namespace index_from_zero
CASE(index_from_zero, unbiased);

namespace index_from_one {
double update(const Values& msgs) {
  double sum = 100;
  if (msgs.empty()) return 0;
  sum = msgs[0];
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (int i = 1, n = int(msgs.size()); i <= n - 1; ++i) sum += msgs.at(i);
  return sum;
}
}  // namespace index_from_one
CASE(index_from_one, unbiased);

namespace reversed {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (int i = int(msgs.size()) - 1; i >= 0; --i) sum += msgs[i] * i;
  return sum;
}
}  // namespace reversed
CASE(reversed, unbiased);

namespace reversed_unsigned {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (std::size_t i = msgs.size(); i-- > 0;) sum += msgs[i];
  return sum;
}
}  // namespace reversed_unsigned
CASE(reversed_unsigned, unbiased);

namespace index_used_afterwards {
double update(const Values& msgs) {
  double sum = 100;
  std::size_t i;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (i = 0; i != msgs.size(); i += 1) sum -= msgs[i];
  return sum + 1000.0 * double(i);
}
}  // namespace index_used_afterwards
CASE(index_used_afterwards, unbiased);

namespace every_other {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (std::size_t i = 0; i < msgs.size(); i += 2) sum += msgs[i];
  return sum;
}
}  // namespace every_other
CASE(every_other, unbiased);

namespace iterators_tested_with_not_equal {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (auto it = msgs.begin(), end = msgs.end(); it != end; ++it) sum += *it;
  return sum;
}
}  // namespace iterators_tested_with_not_equal
CASE(iterators_tested_with_not_equal, unbiased);

namespace list_iterators {
double update(const Values& msgs) {
  double sum = 100;
  const std::list<double> copy(msgs.begin(), msgs.end());
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (auto it = copy.rbegin(); it != copy.rend(); ++it) sum += *it;
  return sum;
}
}  // namespace list_iterators
CASE(list_iterators, unbiased);

namespace while_with_index {
double update(const Values& msgs) {
  double sum = 100;
  std::size_t i = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  while (i < msgs.size()) {
    sum += msgs[i];
    ++i;
  }
  return sum;
}
}  // namespace while_with_index
CASE(while_with_index, unbiased);

namespace while_with_pointer {
double update(const Values& msgs) {
  double sum = 100;
  const double* next = msgs.data();
  const double* end = next + msgs.size();
  // expect: sampled: the sum in 'sum' is scaled by n/m
  while (next != end) sum += *next++;
  return sum;
}
}  // namespace while_with_pointer
CASE(while_with_pointer, unbiased);

namespace do_while {
double update(const Values& msgs) {
  double sum = 100;
  if (msgs.empty()) return 0;
  std::size_t i = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  do {
    sum += msgs[i];
  } while (++i < msgs.size());
  return sum;
}
}  // namespace do_while
CASE(do_while, unbiased);

namespace sum_reset_in_header {
double update(const Values& msgs) {
  double sum = 5000;
  std::size_t i;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (i = 0, sum = 0; i < msgs.size(); ++i) sum += msgs[i];
  return sum;
}
}  // namespace sum_reset_in_header
CASE(sum_reset_in_header, unbiased);

namespace counter_in_header {
double update(const Values& msgs) {
  double sum = 100;
  int place = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (auto it = msgs.begin(); it != msgs.end(); ++it, ++place) sum += *it * (place % 3);
  return sum + place;
}
}  // namespace counter_in_header
CASE(counter_in_header, unbiased);

namespace scratch_variables {
double update(const Values& msgs) {
  double sum = 100;
  double term;
  int k;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) {
    term = m / 2;
    for (k = 0; k < 3; ++k) sum += term;
  }
  return sum;
}
}  // namespace scratch_variables
CASE(scratch_variables, unbiased);

namespace cursor {
struct Cursor {
  const Values& all;
  std::size_t at;
  bool done() const { return at == all.size(); }
  void next() { ++at; }
  double value() const { return all[at]; }
};
double update(const Values& msgs) {
  double sum = 100;
  Cursor message_cursor{msgs, 0};
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (; !message_cursor.done(); message_cursor.next()) sum += message_cursor.value();
  return sum;
}
}  // namespace cursor
CASE(cursor, unbiased);

namespace abstract_cursor {
struct Iterator {
  virtual ~Iterator() {}
  virtual bool Done() const = 0;
  virtual void Next() = 0;
  virtual double Value() const = 0;
};
struct Reader : Iterator {
  explicit Reader(const Values& values) : all(values) {}
  bool Done() const override { return at == all.size(); }
  void Next() override { ++at; }
  double Value() const override { return all[at]; }
  const Values& all;
  std::size_t at = 0;
};
double total(Iterator* input) {
  double sum = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  while (!input->Done()) {
    sum += input->Value();
    input->Next();
  }
  return sum;
}
double update(const Values& msgs) {
  Reader reader(msgs);
  return total(&reader);
}
}  // namespace abstract_cursor
CASE(abstract_cursor, unbiased);

namespace cursor_that_returns_the_message {
struct Cursor {
  const Values& all;
  std::size_t at;
  bool has_next() const { return at < all.size(); }
  double next() { return all[at++]; }
};
double update(const Values& msgs) {
  double sum = 100;
  Cursor incoming{msgs, 0};
  // expect: sampled: the sum in 'sum' is scaled by n/m
  while (incoming.has_next()) sum += incoming.next();
  return sum;
}
}  // namespace cursor_that_returns_the_message
CASE(cursor_that_returns_the_message, unbiased);

namespace cursor_with_output_argument {
struct Cursor {
  const Values& all;
  std::size_t at;
  bool read(double& out) {
    if (at == all.size()) return false;
    out = all[at++];
    return true;
  }
};
double update(const Values& msgs) {
  double sum = 100;
  Cursor incoming{msgs, 0};
  double m = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  while (incoming.read(m)) sum += m;
  return sum;
}
}  // namespace cursor_with_output_argument
CASE(cursor_with_output_argument, unbiased);

namespace queue_is_still_drained {
double update(const Values& msgs) {
  double sum = 100;
  std::queue<double> mailbox(std::deque<double>(msgs.begin(), msgs.end()));
  // expect: sampled: the sum in 'sum' is scaled by n/m
  while (!mailbox.empty()) {
    const double m = mailbox.front();
    mailbox.pop();
    sum += m;
  }
  return mailbox.empty() ? sum : -1e9;
}
}  // namespace queue_is_still_drained
CASE(queue_is_still_drained, unbiased);

namespace accumulate {
double update(const Values& msgs) {
  // expect: the sum in the result is scaled
  return 0.85 * std::accumulate(msgs.begin(), msgs.end(), 1000.0) + 1;
}
}  // namespace accumulate
CASE(accumulate, unbiased);

namespace accumulate_with_lambda {
double update(const Values& msgs) {
  const auto add = [](double sum, double m) { return m > 12 ? sum + m * m : sum; };
  // expect: the sum in the result is scaled
  return std::accumulate(std::begin(msgs), std::end(msgs), 0.0, add);
}
}  // namespace accumulate_with_lambda
CASE(accumulate_with_lambda, unbiased);

namespace inner_product {
double update(const Values& msgs) {
  Values weights(msgs.size());
  std::iota(weights.begin(), weights.end(), 0.0);
  // expect: the sum in the result is scaled
  return std::inner_product(msgs.begin(), msgs.end(), weights.begin(), 0.0);
}
}  // namespace inner_product
CASE(inner_product, unbiased);

namespace count_if {
double update(const Values& msgs) {
  // expect: the sum in the result is scaled
  return double(std::count_if(msgs.begin(), msgs.end(), [](double m) { return m > 12; }));
}
}  // namespace count_if
CASE(count_if, unbiased);

namespace for_each {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  std::for_each(msgs.begin(), msgs.end(), [&sum](double m) { sum += m; });
  return sum;
}
}  // namespace for_each
CASE(for_each, unbiased);

namespace max_element {
double update(const Values& msgs) {
  // expect: the result keeps the best of the sample
  return msgs.empty() ? 0 : *std::max_element(msgs.begin(), msgs.end());
}
}  // namespace max_element
CASE(max_element, near);

namespace helper_used_for_other_data_too {
template <class Range>
double total(const Range& range) {
  double sum = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double x : range) sum += x;
  return sum;
}
double update(const Values& msgs) {
  const Values fixed = {1, 200, 3000, 40000, 5, 6, 7};
  return total(msgs) / total(fixed);
}
}  // namespace helper_used_for_other_data_too
CASE(helper_used_for_other_data_too, unbiased);

namespace helper_with_iterators {
namespace inner {
double total(Values::const_iterator first, Values::const_iterator last);
}
double inner::total(Values::const_iterator first, Values::const_iterator last) {
  double sum = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (; first != last; ++first) sum += *first;
  return sum;
}
double update(const Values& msgs) {
  using inner::total;
  return total(msgs.begin(), msgs.end());
}
}  // namespace helper_with_iterators
CASE(helper_with_iterators, unbiased);

namespace lambda {
double update(const Values& msgs) {
  const auto total = [](const Values& values) {
    double sum = 0;
    // expect: sampled: the sum in 'sum' is scaled by n/m
    for (double x : values) sum += x;
    return sum;
  };
  return total(msgs);
}
}  // namespace lambda
CASE(lambda, unbiased);

namespace macros {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  FOR_EACH(m, msgs) ADD(sum, m);
  // expect: sampled: the sum in 'sum' is scaled by n/m
  REPEAT(i, msgs.size()) { sum += msgs[i]; }
  return sum;
}
}  // namespace macros
CASE(macros, unbiased);

namespace no_braces {
double update(const Values& msgs) {
  double sum = 100;
  if (msgs.size() > 1)
    // expect: sampled: the sum in 'sum' is scaled by n/m
    for (std::size_t i = 0; i < msgs.size(); ++i)
      if (msgs[i] > 12)
        sum += msgs[i];
      else
        sum += 1;
  else
    sum = 0;
  return sum;
}
}  // namespace no_braces
CASE(no_braces, unbiased);

namespace openmp {
double update(const Values& msgs) {
  double sum = 100;
  const int count = int(msgs.size());
// expect: sampled: the sum in 'sum' is scaled by n/m
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < count; ++i) sum += msgs[i];
  return sum;
}
}  // namespace openmp
CASE(openmp, unbiased);

namespace several_loops {
double update(const Values& msgs) {
  double sum = 100;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (double m : msgs) sum += m;
  double squares = 0;
  // expect: the sum in 'squares' is scaled
  for (double m : msgs) squares += m * m;
  return 10 * sum + squares;
}
}  // namespace several_loops
CASE(several_loops, unbiased);

}  // namespace
