// Lists a vertex's messages when its inbox is not simply its row of in-edges. One per thread.
#pragma once

#include <vector>

#include "runtime/engine/post.hpp"

namespace approxgen::detail {

class Gatherer {
 public:
  Gatherer(const RunState& state, const Post& post, const Worker& worker, Work& work)
      : state_(state), post_(post), worker_(worker), work_(work) {}

  /// The halted vertices of the batch that have mail.
  std::uint64_t wake(Batch sleepers);
  /// Forgets the last list. Vertices in `with_mail` are known to have some.
  void start_batch(std::uint64_t with_mail) {
    listed_ = no_vertex;
    with_mail_ = with_mail;
  }

  SlotList list();
  bool has_mail();
  VertexId sender_of(Slot slot) const { return post_.sender_of(slot); }

 private:
  bool hears_broadcast(VertexId vertex);
  SlotList compose(VertexId vertex);
  std::uint32_t pull(const SlotList& row);

  const RunState& state_;
  const Post& post_;
  const Worker& worker_;
  Work& work_;
  VertexId listed_ = no_vertex;
  SlotList list_;
  std::uint64_t with_mail_ = 0;
  std::vector<Slot> slots_;
  std::vector<Weight> weights_;
};

}  // namespace approxgen::detail
