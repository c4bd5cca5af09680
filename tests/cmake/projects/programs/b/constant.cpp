#include <approxgen/vertex.hpp>

#include "own.hpp"

struct Second {
  using Value = int;
  using Message = int;
  void compute(approxgen::Vertex<Second>& vertex, approxgen::Inbox<int>) const {
    vertex.value() = own;
    vertex.retire();
  }
};
