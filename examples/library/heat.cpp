#include <approxgen/vertex.hpp>

/// Temperatures that start at random and even out along the edges.
struct Heat {
  using Value = float;
  using Message = float;

  /// The number of time steps.
  int steps = 10;
  /// The share of the difference to its neighbours that a vertex makes up in one step.
  float conductance = 0.1F;

  void init(approxgen::Vertex<Heat>& vertex) const {
    vertex.value() = 280 + static_cast<float>(vertex.random().below(40));
    vertex.broadcast(vertex.value());
  }

  void master(approxgen::Master<Heat>& master) const {
    if (master.superstep() >= steps) master.stop();
  }

  void compute(approxgen::Vertex<Heat>& vertex, approxgen::Inbox<Message> inbox) const {
    if (inbox.empty()) return;
    float sum = 0;
    for (const float temperature : inbox) sum += temperature;
    vertex.value() += conductance * (sum / static_cast<float>(inbox.size()) - vertex.value());
    vertex.broadcast(vertex.value());
  }
};
