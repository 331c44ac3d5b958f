// A method such as shooting cannot find all eigenvalues by itself, since its equations are not linear in them.
#include "eigen/sweep.hpp"
#include "meshing/mesh_planner.hpp"
#include "meshing/refinement.hpp"

namespace bvplab {
namespace {

/// The guide is far more accurate than the tolerance, so the distance from it is the error. That cannot say where the
/// error arises, so every interval gets the same share.
class Polishing final : public Refinable {
public:
    Polishing(Run& run, const EigenTask& task, const Eigenpairs& guide)
        : run_(&run),
          task_(&task),
          guide_(&guide),
          // Each eigenvalue takes some four solves.
          max_intervals_(std::max<std::size_t>(16, run.max_intervals / (4 * task.count))) {}

    Eigenpairs on_fixed_mesh() {
        static_cast<Outcome&>(found_) = solve_on(run_->mesh, {});
        return std::move(found_);
    }

    Eigenpairs adaptively() {
        RefinementPolicy policy{run_->options->tolerance};
        policy.retries_of_first_mesh = policy.retries;
        policy.patience = 2;  // The error is known, so a mesh that does not lessen it shows that none will
        policy.max_intervals = max_intervals_;
        const Mesh& guided = guide_->pairs[0].function.mesh();
        Ending ending = refine(*run_, *this,
                               run_->traits().refines_as_a_whole
                                   ? regular_mesh(run_->methods, *task_->problem, 2 * guided.intervals())
                                   : guided.halved(),
                               policy);
        static_cast<Outcome&>(found_) = ending.action == Action::accept ? Outcome::success()
                                        : ending.action == Action::stop_failed
                                            ? std::move(ending.failure)
                                            : eigenvalue_shortfall(found_, policy.tolerance);
        return std::move(found_);
    }

    /// The functions stay those of the guide: a shot through a decaying tail drowns it in the growing solution.
    Trial solve_on(const Mesh& mesh, std::span<const Round> /*history*/) override {
        mesh_ = mesh;
        std::vector<double> values;
        try {
            Pencil pencil(*run_, run_->methods.discretization(), *task_, mesh);
            for (std::size_t i = 0; i < task_->count; ++i) values.push_back(polish(pencil, guide_->pairs[i]));
        } catch (const PencilFailure& failure) {
            return {failure.outcome};
        }
        std::ranges::sort(values);
        found_ = *guide_;
        found_.intervals = mesh.intervals();
        for (std::size_t i = 0; i < task_->count; ++i) found_.pairs[i].mu = values[i];
        found_.estimates = task_->differences(guide_->pairs, found_.pairs);
        for (std::size_t i = 0; i < task_->count; ++i) found_.estimates[i] += guide_->estimates[i];
        const double ratio = std::ranges::max(found_.estimates) / (eigenvalue_aim * run_->options->tolerance);
        errors_ = {std::vector<double>(mesh.intervals(), ratio), run_->traits().order.at_nodes, true};
        return {Outcome::success()};
    }

    [[nodiscard]] const LocalErrors& local_errors() const override { return errors_; }
    bool check_adequacy() override { return true; }
    Errors estimate() override { return {{Outcome::success()}, std::ranges::max(found_.estimates)}; }
    Mesh next_mesh(const MeshChange& change) override {
        return MeshPlanner(*run_, run_->options->tolerance, max_intervals_)
            .next(*task_->problem, mesh_, errors_, change);
    }

private:
    Run* run_;
    const EigenTask* task_;
    const Eigenpairs* guide_;
    std::size_t max_intervals_;
    Mesh mesh_;
    Eigenpairs found_;
    LocalErrors errors_;
};

}  // namespace

Eigenpairs polish_spectrum(Run& run, const EigenTask& task, const Eigenpairs& guide) {
    Polishing polishing(run, task, guide);
    return run.has_fixed_mesh() ? polishing.on_fixed_mesh() : polishing.adaptively();
}

}  // namespace bvplab
