#include <approxgen/vertex.hpp>

/// The number of walks of a given length that end at each vertex.
struct Walks {
  using Value = double;
  using Message = double;

  /// In edges.
  int length = 3;

  void init(approxgen::Vertex<Walks>& vertex) const {
    vertex.value() = 1;
    vertex.broadcast(1);
  }

  void master(approxgen::Master<Walks>& master) const {
    if (master.superstep() >= length) master.stop();
  }

  void compute(approxgen::Vertex<Walks>& vertex, approxgen::Inbox<Message> inbox) const {
    double walks = 0;
    for (const double shorter : inbox) walks += shorter;
    vertex.value() = walks;
    vertex.broadcast(walks);
  }
};
