// A vertex program that computes one number for each way of reading an Inbox.
#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include <approxgen/vertex.hpp>

#include "inbox_helpers.hpp"

namespace cases {

using approxgen::Inbox;

template <class Real>
struct InboxLoops {
  using Value = std::vector<double>;
  using Message = Share;

  Real scale = 2;  // Multiplies "each" term.

  void init(approxgen::Vertex<InboxLoops>& vertex) const {
    const double size = 10 + vertex.label().rank % 7;
    vertex.broadcast({size, {size, 1}});
  }

  void compute(approxgen::Vertex<InboxLoops>& vertex, Inbox<Message> inbox) const {
    vertex.vote_to_halt();
    vertex.value() = {by_range(inbox),     by_index(inbox),   by_iterator(inbox), in_reverse(inbox),
                      by_algorithm(inbox), total_size(inbox), matrix(inbox),      mixed(inbox),
                      pairs(inbox),        of_a_copy(inbox),  greatest(inbox),    100};
    // expect: the sum in 'vertex.value().back()' is scaled
    for (const auto [share, sender, weight] : inbox.envelopes()) vertex.value().back() += weight * share.size;
  }

 private:
  double by_range(Inbox<Message> inbox) const {
    Real sum = 50;
    // expect: the sum in 'sum' is scaled
    for (const Share& share : inbox) sum += scale * share.size / static_cast<Real>(inbox.size());
    return sum;
  }

  static double by_index(const Inbox<Message>& inbox) {
    const int count = static_cast<int>(inbox.size());
    std::size_t large = 0;
    // expect: the sum in 'large' is scaled
    for (int i = 0; i < count; ++i) large += inbox[i].size * inbox.weight(i) > 12 ? 1 : 0;
    return static_cast<double>(large);
  }

  static double by_iterator(Inbox<Message> inbox) {
    Moments moments{1, 2};
    // expect: the sum in 'moments.first' is scaled
    for (auto it = inbox.begin(); it != inbox.end(); ++it) moments += Moments{it->size, it->size * it->size};
    return moments.first + moments.second;
  }

  static double in_reverse(Inbox<Message> inbox);

  static double by_algorithm(Inbox<Message> inbox) {
    const auto size_of = [](const Share& share) { return share.size; };
    // expect: the sum in the result is scaled
    const double sum = std::transform_reduce(inbox.begin(), inbox.end(), 5.0, std::plus<>(), size_of);
    // expect: the sum in the result is scaled
    const auto large = std::ranges::count_if(inbox, [](const Share& share) { return share.size > 12; });
    return sum + static_cast<double>(large);
  }

  static double matrix(Inbox<Message> inbox) {
    Eigen::Matrix2d sum = Eigen::Matrix2d::Identity();
    // expect: the sum in 'sum' is scaled
    for (const Share& share : inbox) sum.noalias() += share.direction * share.direction.transpose();
    return sum(0, 0) + sum(1, 0);
  }

  static double mixed(Inbox<Message> inbox) {
    Eigen::Vector2d sum(3, 4);
    const Share* best = nullptr;
    // expect: the sum in 'sum' is scaled by n/m; 'best' keeps the best
    for (const Share& share : inbox) {
      sum = sum + share.direction;
      if (best == nullptr || share.size > best->size) best = &share;
    }
    return sum.x() + sum.y();
  }

  static double pairs(Inbox<Message> inbox) {
    double sum = 0;
    // expect: the sum in 'sum' is scaled
    for (const Share& share : inbox.first(40)) sum += share.size * total_size(inbox.first(30));
    return sum;
  }

  static double of_a_copy(Inbox<Message> inbox) {
    const std::vector<Share> copy(inbox.begin(), inbox.end());
    double sum = 0;
    // expect: the sum in 'sum' is scaled
    for (const Share& share : copy) sum += share.size;
    return sum;
  }

  static double greatest(Inbox<Message> inbox) {
    double most = 15.9;
    // expect: the maximum in 'most' is not scaled
    for (const Share& share : inbox) most = std::max(most, share.size);
    return most;
  }
};

template <class Real>
double InboxLoops<Real>::in_reverse(Inbox<Message> inbox) {
  double sum = 0;
  // expect: the sum in 'sum' is scaled
  for (std::size_t i = inbox.size(); i > 0; --i) sum += inbox[i - 1].size * static_cast<double>(i % 3);
  return sum;
}

/// Reads its inbox in "every" way.
using Program = InboxLoops<double>;

}  // namespace cases
