#include <approxgen/vertex.hpp>

#include "own.hpp"
#include "shared.hpp"

static_assert(__cplusplus > 202002L && sizeof(WORDS) == sizeof("two words"));

struct Constant {
  using Value = int;
  using Message = int;
  void compute(approxgen::Vertex<Constant>& vertex, approxgen::Inbox<int>) const {
    vertex.value() = own + shared;
    vertex.vote_to_halt();
  }
};
