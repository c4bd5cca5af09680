// Messages for single vertices, which go straight to their owners under every scheme.
#pragma once

#include "runtime/cluster/rank_state.hpp"
#include "runtime/engine/post.hpp"

namespace approxgen::detail {

class Mail {
 public:
  virtual ~Mail() = default;

  /// Empties the outboxes after a sweep. Returns the bytes that variable-size messages hold.
  virtual std::uint64_t collect(const std::vector<OutboxRun>& runs) = 0;
  /// Whether collect() found any.
  virtual bool any() const = 0;
  /// Hands this rank's mail to the Post. Without `anywhere`, no rank's collect() found any.
  virtual void deliver(bool anywhere) = 0;
  /// Writes or reads what collect() found.
  virtual void carry(Archive& archive) = 0;
  /// After the placement has changed, and at the start.
  virtual void reroute() {}
};

/// Each message as it was sent, in the order that one process would deliver them.
std::unique_ptr<Mail> make_letters(RankState& rank, Post& post);

/// For a program with a Combiner: one message from each rank for each target. If the placement is `combined`,
/// broadcasts are gathered into these too. `in_place` says how the executor keeps what was sent.
std::unique_ptr<Mail> make_combined_mail(RankState& rank, Post& post, bool in_place);

}  // namespace approxgen::detail
