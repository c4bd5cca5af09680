#include "runtime/cluster/broadcasts.hpp"

namespace approxgen::detail {

Broadcasts::Broadcasts(RankState& rank, const SenderSample* sample)
    : rank_(rank),
      sample_(sample),
      outgoing_(direct() ? rank.size() : 1),
      incoming_(rank.size()),
      written_(outgoing_.size()),
      received_(rank.size()) {
  const Placement& placement = rank.placement;
  needed_ = rank.size() > 1 &&
            (!placement.combined || cuts_vertices(placement.partitioner) || !placement.split_hubs.empty());
  if (!needed_) return;
  VertexSet certain(placement.rows.size());
  for (VertexId vertex = 0; sample != nullptr && vertex < placement.rows.size(); ++vertex) {
    if (sample->reads_all(vertex)) add_members(certain, rank.share->held().neighbors(vertex));
  }
  direct() ? route_directly(certain) : route_to_all(certain);
}

void Broadcasts::route_directly(const VertexSet& certain) {
  for (const auto& [set, list] : {std::pair(&std::as_const(rank_.share->senders), &Route::roster),
                                  std::pair(&certain, &Route::certain)}) {
    std::vector<Ids> wanted = rank_.by_owner(*set);
    wanted[rank_.rank()] = {};
    std::vector<Ids> asked = swap_lists(rank_.communicator, wanted);
    for (int other = 0; other < rank_.size(); ++other) {
      incoming_[other].*list = std::move(wanted[other]);
      outgoing_[other].*list = std::move(asked[other]);
      incoming_[other].turn = static_cast<std::uint32_t>(rank_.rank());
      outgoing_[other].turn = static_cast<std::uint32_t>(other);
    }
  }
}

void Broadcasts::route_to_all(const VertexSet& certain) {
  const Placement& placement = rank_.placement;
  for (VertexId vertex = 0; vertex < placement.rows.size(); ++vertex) {
    if (placement.rows.out_degree(vertex) != 0) incoming_[placement.owner(vertex)].roster.push_back(vertex);
  }
  if (sample_ != nullptr) {
    VertexSet anywhere = certain;
    unite_across(rank_.communicator, anywhere);
    std::vector<Ids> lists = rank_.by_owner(anywhere);
    for (int other = 0; other < rank_.size(); ++other) incoming_[other].certain = std::move(lists[other]);
  }
  outgoing_.front() = std::move(incoming_[rank_.rank()]);
}

void Broadcasts::exchange() {
  if (!needed_) return;
  {
    const Charge charge(rank_.work.write_seconds);
    list_members(rank_.run->senders, own_senders_);
    for (Route& route : outgoing_) find_present(route);
  }
  ship(false);
  withholds_ = sample_ != nullptr;
}

void Broadcasts::send_withheld() {
  if (std::exchange(withholds_, false)) ship(true);
}

void Broadcasts::find_present(Route& route) {
  const VertexSet& senders = rank_.run->senders;
  const auto sent = [&](VertexId vertex) { return senders.contains(vertex); };
  route.present = route.roster;
  if (std::ranges::all_of(route.roster, sent)) return;
  route.some.clear();
  if (own_senders_.size() * 32 < route.roster.size()) {
    std::ranges::copy_if(own_senders_, std::back_inserter(route.some),
                         [&](VertexId vertex) { return std::ranges::binary_search(route.roster, vertex); });
  } else {
    std::ranges::copy_if(route.roster, std::back_inserter(route.some), sent);
  }
  route.present = route.some;
}

// The senders whose messages travel in this round.
std::span<const VertexId> Broadcasts::cargo(const Route& route, bool withheld) {
  if (sample_ == nullptr) return route.present;
  cargo_.clear();
  auto certain = route.certain.begin();
  for (const VertexId vertex : route.present) {
    while (certain != route.certain.end() && *certain < vertex) ++certain;
    const bool first_round =
        (certain != route.certain.end() && *certain == vertex) || sample_->chooses(vertex, route.turn);
    if (first_round != withheld) cargo_.push_back(vertex);
  }
  return cargo_;
}

void Broadcasts::ship(bool withheld) {
  RankWork& work = rank_.work;
  const std::size_t half = rank_.run->last_written();
  for (std::size_t i = 0; i < outgoing_.size(); ++i) {
    const Charge charge(work.write_seconds);
    written_[i].clear();
    if (direct() && std::cmp_equal(i, rank_.rank())) continue;
    Archive archive(written_[i]);
    if (!withheld) write_presence(archive, outgoing_[i].roster, outgoing_[i].present);
    rank_.executor().carry_messages(archive, half, cargo(outgoing_[i], withheld));
    work.bytes_written += static_cast<double>(written_[i].size());
  }
  if (direct()) {
    rank_.communicator.all_to_all(written_, received_);
  } else {
    std::swap(written_.front(), received_[rank_.rank()]);
    rank_.options.scheme == Scheme::ring ? pass_round_ring() : pass_through_master();
  }
  const Charge charge(work.read_seconds);
  for (int other = 0; other < rank_.size(); ++other) {
    if (other == rank_.rank()) continue;
    Route& route = incoming_[other];
    Archive archive = rank_.reader(received_[other]);
    if (!withheld) {
      route.present = read_presence(archive, route.roster, route.some);
      add_members(rank_.run->senders, route.present);
    }
    rank_.executor().carry_messages(archive, half, cargo(route, withheld));
    work.bytes_read += static_cast<double>(received_[other].size());
  }
}

// In each of N - 1 steps a rank passes on the block that it received in the last.
void Broadcasts::pass_round_ring() {
  const int size = rank_.size();
  const auto behind = [&](int distance) { return (rank_.rank() + size - distance) % size; };
  for (int step = 0; step + 1 < size; ++step) {
    const Communicator::Outgoing send{behind(size - 1), &received_[behind(step)]};
    const Communicator::Incoming receive{behind(1), &received_[behind(step + 1)]};
    rank_.communicator.transfer({&send, 1}, {&receive, 1});
  }
}

void Broadcasts::pass_through_master() {
  std::vector<Communicator::Outgoing> sends;
  std::vector<Communicator::Incoming> receives;
  const bool master = rank_.rank() == 0;
  for (int origin = 0; origin < rank_.size(); ++origin) {
    if (origin != rank_.rank()) receives.push_back({master ? origin : 0, &received_[origin]});
    for (int to = 1; master && to < rank_.size(); ++to) {
      if (to != origin) sends.push_back({to, &received_[origin]});
    }
  }
  if (master) {
    rank_.communicator.transfer({}, receives);
    rank_.communicator.transfer(sends, {});
  } else {
    sends.push_back({0, &received_[rank_.rank()]});
    rank_.communicator.transfer(sends, receives);
  }
}

}  // namespace approxgen::detail
