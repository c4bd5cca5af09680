// Sums that later code needs to be exact, and uses that look alike but bear an estimate.
#include <algorithm>
#include <cmath>

#include "harness.hpp"

namespace {

namespace sizes_a_vector {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to size a container
  for (double m : msgs) count += m > 11;
  Values kept(count);
  return double(kept.size());
}
}  // namespace sizes_a_vector
CASE(sizes_a_vector, unchanged);

namespace resizes_through_a_variable {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to size a container
  for (double m : msgs) count += m > 11;
  const std::size_t room = std::size_t(count) + 1;
  Values kept;
  kept.resize(room);
  return double(kept.size());
}
}  // namespace resizes_through_a_variable
CASE(resizes_through_a_variable, unchanged);

namespace indexes {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to serve as an index
  for (double m : msgs) count += m > 11;
  const Values table(msgs.size() + 1, 2);
  return table[count];
}
}  // namespace indexes
CASE(indexes, unchanged);

namespace moves_an_iterator {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to serve as an index
  for (double m : msgs) count += m > 11;
  return count > 0 ? *(msgs.begin() + (count - 1)) : 0;
}
}  // namespace moves_an_iterator
CASE(moves_an_iterator, unchanged);

namespace bounds_an_index {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to bound an index
  for (double m : msgs) count += m > 11;
  const Values table(msgs.size(), 2);
  double last = 0;
  for (int i = 0; i < count; ++i) last = table[i];
  return last;
}
}  // namespace bounds_an_index
CASE(bounds_an_index, unchanged);

namespace real_sum_picks_a_bucket {
double update(const Values& msgs) {
  double sum = 0;
  // expect: left exact: 'sum' goes on to serve as an index
  for (double m : msgs) sum += 1 / m;
  const Values table(msgs.size() + 1, 2);
  return table.at(std::size_t(std::floor(sum)));
}
}  // namespace real_sum_picks_a_bucket
CASE(real_sum_picks_a_bucket, unchanged);

namespace game_of_life {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to be tested for equality
  for (double m : msgs) count += m > 11;
  return count == 3 ? 1 : 0;
}
}  // namespace game_of_life
CASE(game_of_life, unchanged);

namespace all_agree {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to be tested for equality
  for (double m : msgs) count += m > 11;
  return count == int(msgs.size()) ? 1 : 0;
}
}  // namespace all_agree
CASE(all_agree, unchanged);

namespace parity {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to give a remainder
  for (double m : msgs) count += m > 11;
  return count % 2;
}
}  // namespace parity
CASE(parity, unchanged);

namespace lowest_bit {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to be used bit by bit
  for (double m : msgs) count += m > 11;
  return count & 1;
}
}  // namespace lowest_bit
CASE(lowest_bit, unchanged);

namespace switches {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to pick the case of a switch
  for (double m : msgs) count += m > 11;
  switch (count) {
    case 2:
      return 1;
    default:
      return 0;
  }
}
}  // namespace switches
CASE(switches, unchanged);

namespace tested_in_a_helper {
bool is_odd(int number) { return number % 2 != 0; }
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to give a remainder
  for (double m : msgs) count += m > 11;
  return is_odd(count) ? 1 : 0;
}
}  // namespace tested_in_a_helper
CASE(tested_in_a_helper, unchanged);

namespace tested_in_a_lambda {
double update(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to be tested for equality
  for (double m : msgs) count += m > 11;
  const auto is_three = [](int number) { return number == 3; };
  return is_three(count) ? 1 : 0;
}
}  // namespace tested_in_a_lambda
CASE(tested_in_a_lambda, unchanged);

namespace member_of_a_struct {
struct Tally {
  int count;
};
double update(const Values& msgs) {
  Tally tally = {0};
  // expect: left exact: 'tally.count' goes on to give a remainder
  for (double m : msgs) tally.count += m > 11;
  return tally.count % 2;
}
}  // namespace member_of_a_struct
CASE(member_of_a_struct, unchanged);

namespace tested_by_the_caller {
int count_large(const Values& msgs) {
  int count = 0;
  // expect: left exact: 'count' goes on to be tested for equality
  for (double m : msgs) count += m > 11;
  return count;
}
double update(const Values& msgs) { return count_large(msgs) == 2 ? 1 : 0; }
}  // namespace tested_by_the_caller
CASE(tested_by_the_caller, unchanged);

namespace result_of_an_algorithm {
double update(const Values& msgs) {
  // expect: left exact: the result goes on to give a remainder
  return double(std::count_if(msgs.begin(), msgs.end(), [](double m) { return m > 11; }) % 2);
}
}  // namespace result_of_an_algorithm
CASE(result_of_an_algorithm, unchanged);

namespace tested_for_zero {
double update(const Values& msgs) {
  int count = 0;
  // expect: sampled: the sum in 'count' is scaled
  for (double m : msgs) count += m > 11;
  return count == 0 ? 0 : count;
}
}  // namespace tested_for_zero
CASE(tested_for_zero, unbiased);

namespace capped_index {
double update(const Values& msgs) {
  int count = 0;
  // expect: sampled: the sum in 'count' is scaled
  for (double m : msgs) count += m > 11;
  const Values table(4, 2);
  return count + table[std::min(count, 3)];
}
}  // namespace capped_index
CASE(capped_index, unbiased);

namespace only_reserves {
double update(const Values& msgs) {
  int count = 0;
  // expect: sampled: the sum in 'count' is scaled
  for (double m : msgs) count += m > 11;
  Values kept;
  kept.reserve(count);
  return count;
}
}  // namespace only_reserves
CASE(only_reserves, unbiased);

namespace other_member_is_the_index {
struct Tally {
  int count;
  int slot;
};
double update(const Values& msgs) {
  Tally tally = {0, 1};
  // expect: sampled: the sum in 'tally.count' is scaled
  for (double m : msgs) tally.count += m > 11;
  const Values table(4, 2);
  return tally.count + table[tally.slot];
}
}  // namespace other_member_is_the_index
CASE(other_member_is_the_index, unbiased);

namespace index_before_it_holds_the_sum {
double update(const Values& msgs) {
  const Values table(4, 2);
  int state = 1;
  const double weight = table[state];
  int count = 0;
  // expect: sampled: the sum in 'count' is scaled
  for (double m : msgs) count += m > 11;
  state = count;
  return weight * state;
}
}  // namespace index_before_it_holds_the_sum
CASE(index_before_it_holds_the_sum, unbiased);

}  // namespace
