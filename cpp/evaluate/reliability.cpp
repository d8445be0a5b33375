#include "evaluate/reliability.hpp"

#include <algorithm>

#include "evaluate/repair_wait.hpp"

namespace reconf {

FaultTables::FaultTables(const Grid& grid)
    : constant(grid.restoration.backfeed ? wait_for_repair(grid)
                                         : std::vector<Outage>(grid.parts)) {
  const Faults varying = {1, 1, grid.restoration.backfeed ? 0.0 : 1.0, 1};
  for (const Node& each : grid.nodes) node.push_back(each.faults * varying);
  for (const Edge& each : grid.edges) {
    const Faults own = edge.emplace_back(each.faults * varying);
    remote_ties = remote_ties || (grid.restoration.backfeed && each.closes_remotely);
    remote_spare_ties =
        remote_spare_ties || (grid.restoration.backfeed && each.closes_remotely && each.spare);
    for (const int tail_end : {0, 1}) {
      const int head = each.node[1 - tail_end];
      const Faults at_tail = lets_through(each.device[tail_end]);
      const Faults passes = at_tail * lets_through(each.device[1 - tail_end]);
      const Faults sent = own * at_tail + node[head] * passes;
      const Faults stopped = (own - own * at_tail) + (node[head] - node[head] * passes);
      arcs.push_back(
          {passes == lets_through(kManual), served_at(grid.nodes[head]), sent, stopped, passes});
      hanging.push_back(hanging_faults(each, tail_end) * varying);
      any_hanging = any_hanging || hanging.back() != Faults{};
    }
  }
}

Reliability::Reliability(const Grid& grid, const FaultTables& tables)
    : grid_(&grid), tables_(&tables), stack_(grid.nodes.size() + 1), backfeed_(grid) {}

Outage Reliability::assess(const Feeder& feeder) {
  const Visit* const visits = feeder.visits();
  const FaultTables::Arc* const arcs = tables_->arcs.data();
  const auto ends = feeder.open_ends();
  std::size_t ends_left = tables_->any_hanging ? ends.size() : 0;
  Subtree* stack = stack_.data();
  Faults faults{};
  Served served;
  Outage outage;
  const auto add_hanging = [&](int at) {
    for (; ends_left > 0 && ends[ends_left - 1].position == at; --ends_left) {
      faults = faults + tables_->hanging[ends[ends_left - 1].arc];
    }
  };

  for (int at = feeder.size() - 1; at > 0; --at) {
    const FaultTables::Arc& arc = arcs[visits[at].arc];
    if ((visits[at].link & Visit::kLeaf) != 0) {
      *stack++ = {faults, served};
      faults = {};
      served = {};
    }
    add_hanging(at);
    served += arc.served;
    if (arc.manual) {  // the usual case, spelt out: it stops only the wait for the repair
      outage.add_hours(faults[kUntilRepair] + arc.stopped[kUntilRepair], served);
      faults[kUntilRepair] = 0;
      faults = faults + arc.sent;
    } else {
      const Faults through = faults * arc.passes;
      outage.add(faults - through + arc.stopped, served);
      faults = through + arc.sent;
    }
    if ((visits[at].link & Visit::kSibling) != 0) {
      --stack;
      faults = faults + stack->faults;
      served += stack->served;
    }
  }
  add_hanging(0);
  served += served_at(grid_->nodes[feeder.node(0)]);
  outage.add(faults + tables_->node[feeder.node(0)], served);  // the supply itself trips

  if (tables_->remote_ties) {
    const Outage saved = backfeed_.saved(feeder);
    // Rounding must not leave a negative remainder.
    outage.ens = std::max(outage.ens - saved.ens, 0.0);
    outage.saidi = std::max(outage.saidi - saved.saidi, 0.0);
  }
  return outage;
}

}  // namespace reconf
