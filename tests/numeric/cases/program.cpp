// A vertex program whose remarks depend on what the engine does with a value. Comments are as in plain.cpp.
#include <Eigen/Core>

#include <cmath>

#include <approxgen/vertex.hpp>

struct Settling {
  using Value = double;
  using Message = double;
  struct Aggregates {
    approxgen::Sum<double> change;
    approxgen::Sum<double> mass;
  };

  double beta = 2;

  void master(approxgen::Master<Settling>& master) {
    if (master.superstep() > 0 && master.totals().change.value() < 1e-6) master.stop();
  }

  void compute(approxgen::Vertex<Settling>& vertex, approxgen::Inbox<Message> inbox) const {
    const double old = vertex.value();
    const double scale = 1 + vertex.totals().mass.value() / vertex.graph_size();
    double sum = 0;
    for (const double message : inbox) sum += steady(message, scale) + per_vertex(message, old);
    const double next = std::tanh(sum + length({sum, old}) + drawn(sum));  // fastmath: 'tanh' becomes
    vertex.value() = next;
    if (next != 0) vertex.broadcast(next);
    vertex.aggregate().mass.add(std::exp(next));            // fastmath: 'exp' becomes
    vertex.aggregate().change.add(std::expm1(next - old));  // fastmath: convergence test that reads
    const double ratio = std::log(std::fabs(next / old));   // fastmath: serves only the convergence test
    if (std::fabs(ratio) < 1e-6) vertex.vote_to_halt();
  }

  // interp: whenever (this->beta, scale) changes
  double steady(double x, double scale) const { return std::erf(beta * x) / scale; }
  // interp: both 'x' and 'own' vary
  // memo: keyed on (x, own)
  static double per_vertex(double x, double own) { return std::erf(x) * std::erfc(own); }
  // memo: identical inputs, keyed on (point)
  static double length(const Eigen::Vector2d& point) { return std::erf(point.norm()) + std::erfc(point.x()); }
  // memo: calls 'rand
  static double drawn(double x) { return std::erf(x * Eigen::Vector2d::Random().sum()); }
};
