// A vertex program that spends its time in one pure helper, for measuring `memo`.
#include <algorithm>
#include <cmath>

#include <approxgen/vertex.hpp>

/// The chance that each vertex adopts a habit, which it does once a share of the neighbours that it meets
/// have.
struct Contagion {
  using Value = double;
  using Message = double;
  static constexpr approxgen::Flow flow = approxgen::Flow::undirected;

  /// The share of those it meets that sways a vertex.
  double threshold = 0.5;
  /// The most neighbours that a vertex meets.
  int meetings = 32;
  int iterations = 20;

  void init(approxgen::Vertex<Contagion>& vertex) const { update(vertex, 0.5); }

  void master(approxgen::Master<Contagion>& master) const {
    if (master.superstep() >= iterations) master.stop();
  }

  void compute(approxgen::Vertex<Contagion>& vertex, approxgen::Inbox<Message> inbox) const {
    const int count = static_cast<int>(inbox.size());
    double sum = 0;
    for (const double chance : inbox) sum += chance;
    update(vertex, count > 0 ? swayed(std::min(count, meetings), sum / count) : 0);
  }

 private:
  static void update(approxgen::Vertex<Contagion>& vertex, double pressure) {
    const double leaning = approxgen::Random(vertex.label().rank).uniform();
    vertex.value() = 0.9 * leaning + 0.1 * pressure;
    vertex.broadcast(vertex.value());
  }

  // The tail of a binomial distribution.
  double swayed(int met, double chance) const {
    double tail = 0;
    double ways = 1;
    for (int adopters = met; adopters > threshold * met; --adopters) {
      tail += ways * std::pow(chance, adopters) * std::pow(1 - chance, met - adopters);
      ways *= adopters / (met - adopters + 1.0);
    }
    return tail;
  }
};
