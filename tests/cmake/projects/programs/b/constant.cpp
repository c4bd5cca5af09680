#include <approxgen/vertex.hpp>

#include "own.hpp"

struct Constant {
  using Value = int;
  using Message = int;
  void compute(approxgen::Vertex<Constant>& vertex, approxgen::Inbox<int>) const {
    vertex.value() = own;
    vertex.retire();
  }
};
