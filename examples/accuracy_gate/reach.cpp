#include <cmath>
#include <numeric>

#include <approxgen/vertex.hpp>

/// How many people a post reaches at second hand, if one who follows many others reposts less.
struct Reach {
  using Value = double;
  using Message = double;
  static constexpr approxgen::Metric metric = approxgen::Metric::summary;

  void init(approxgen::Vertex<Reach>& vertex) const { vertex.broadcast(vertex.degree()); }

  void compute(approxgen::Vertex<Reach>& vertex, approxgen::Inbox<Message> inbox) const {
    double audience = 0;
    for (const double followers : inbox) audience += std::sqrt(followers);
    vertex.value() = audience;
    vertex.vote_to_halt();
  }

  void summarize(std::span<const Value> audiences, approxgen::Summary& summary) const {
    summary.add("total_reach", std::reduce(audiences.begin(), audiences.end()));
  }
};
