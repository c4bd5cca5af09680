// Runs a vertex on copies, so that its effects can be compared, stored or thrown away.
#pragma once

#include <approxgen/vertex.hpp>

namespace approxgen::detail {

template <class P>
struct Rehearsal {
  typename P::Value value;
  typename P::Message broadcast{};
  AggregatesOf<P> terms{};
  Outbox<typename P::Message> outbox{};
  bool sent = false;
  bool halted = false;
  bool retired = false;
};

/// Calls `compute(Vertex<P>&)` on a stand-in for `vertex`, which is left as it was.
template <class P, class Compute>
Rehearsal<P> rehearse(const Vertex<P>& vertex, Compute&& compute) {
  Rehearsal<P> result{vertex.value()};
  Vertex<P> stand_in(VertexAccess::step(vertex), vertex.totals(), vertex.id(),
                     {&result.value, &result.broadcast, &result.terms, &result.outbox});
  compute(stand_in);
  const Effects<P>& effects = VertexAccess::effects(stand_in);
  result.sent = effects.sent;
  result.halted = effects.halted;
  result.retired = effects.retired;
  return result;
}

}  // namespace approxgen::detail
