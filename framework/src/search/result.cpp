#include "search/result.hpp"

namespace bvplab {

Result result_of(const Run& run, Attempt found) {
    const Ledger& ledger = run.meter.ledger();
    Result result{{found.status, found.message.empty() ? run.methods.remark() : std::move(found.message)}};
    if (found.solved() || found.status == Status::tolerance_not_met) {
        result.solution = std::move(found.solution);
        result.error_estimate = found.accuracy.total();
    }
    result.conditioning = found.accuracy.rounding.conditioning();
    result.method = run.methods.names();
    result.work = ledger.work;
    result.checking = ledger.checking;
    result.residuals = std::move(found.residuals);
    result.mesh = run.mesh;
    return result;
}

}  // namespace bvplab
