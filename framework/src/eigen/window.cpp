// Shift and invert, with Spectra's restarted Arnoldi method. A Krylov space holds only one vector of a multiple
// eigenvalue or a tight cluster. So what was found is deflated, and a fresh start shows how near the nearest
// eigenvalue is that is still missing.
#include "eigen/window.hpp"

#include "core/numbers.hpp"

#include <Spectra/GenEigsSolver.h>
#include <Eigen/Eigenvalues>

namespace bvplab {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A vector that keeps less than this share of its length outside the basis is in it, up to Arnoldi's errors.
constexpr double in_the_basis = 1e-7;
/// A Krylov space that grows by less than this is invariant.
constexpr double invariant = 1e-10;
constexpr double arnoldi_tolerance = 1e-13;
constexpr Index most_restarts = 6;
/// Vectors beyond twice those wanted, which speed up the last of them.
constexpr Index spare_vectors = 12;
/// An eigenvalue of the inverted operator this far below the largest is the rounding of an infinite one.
constexpr double infinite_eigenvalue = 1e-7;
constexpr Index most_extensions = 12;
/// Plain Arnoldi steps: enough to place the nearest missing eigenvalue to within the margin, and enough to find one
/// that stands out, with the given residual.
constexpr Index steps_for_missing = 20;
constexpr double missing_margin = 0.1;
constexpr Index steps_for_prominent = 12;
constexpr double prominent_residual = 1e-3;
constexpr double orthogonal_enough = 1e-6;
/// A norm that is 1e4 times too large then makes the spectral radius 2 % too large.
constexpr int squarings = 9;
/// Far eigenvalues lose as many digits as they are further than the nearest.
constexpr double greatest_spread = 500;

/// The pencil's operator in scaled coordinates, with a norm near 1, on the complement of `basis`.
class Operator {
public:
    using Scalar = double;

    explicit Operator(Pencil& pencil)
        : pencil_(&pencil), scales_(VectorXd::Map(pencil.envelope().data(), rows())), work_(rows()) {
        basis.resize(rows(), 0);
        VectorXd v = random_vector();
        VectorXd y(rows());
        for (int step = 0; step < 3; ++step) {
            perform_op(v.data(), y.data());
            if (y.isZero(0)) return;
            if (step == 2) {
                factor = v.norm() / y.norm();
                return;
            }
            y = y.cwiseProduct(scales_) / y.lpNorm<Eigen::Infinity>();
            scales_ = VectorXd::Map(pencil.entry_scales({y.data(), pencil.size()}).data(), rows());
            v = y.cwiseQuotient(scales_);
        }
    }

    [[nodiscard]] Index rows() const { return static_cast<Index>(pencil_->size()); }
    [[nodiscard]] Index cols() const { return rows(); }

    void perform_op(const double* in, double* out) const {
        apply_whole(in, out);
        deflate(VectorXd::Map(out, rows()));
    }

    void apply_whole(const double* in, double* out) const {
        work_ = VectorXd::Map(in, rows()).cwiseProduct(scales_);
        pencil_->apply({work_.data(), pencil_->size()}, {out, pencil_->size()});
        VectorXd::Map(out, rows()).array() *= factor / scales_.array();
    }

    void deflate(Eigen::Ref<VectorXd> v) const {
        if (basis.cols() == 0) return;
        parts_.noalias() = basis.transpose() * v;
        v.noalias() -= basis * parts_;
    }

    /// Already multiplied once, which takes out most of what belongs to no finite eigenvalue.
    VectorXd fresh_start() {
        VectorXd y(rows());
        perform_op(random_vector().data(), y.data());
        deflate(y);
        return y;
    }

    void add_to_basis(VectorXd v) {
        const double size = v.norm();
        deflate(v);
        deflate(v);
        if (!(v.norm() > in_the_basis * size)) return;
        MatrixXd wider(rows(), basis.cols() + 1);
        wider.leftCols(basis.cols()) = basis;
        wider.rightCols(1) = v.normalized();
        basis.swap(wider);
    }

    [[nodiscard]] std::vector<double> unscaled(const VectorXd& v) const {
        work_ = v.cwiseProduct(scales_);
        return {work_.begin(), work_.end()};
    }

    MatrixXd basis;     ///< Orthonormal, and invariant under the operator.
    double factor = 1;  ///< Its eigenvalues are factor / (mu - shift).

private:
    VectorXd random_vector() {
        VectorXd v(rows());
        for (double& value : v) value = scattered(draws_++) - 0.5;
        deflate(v);
        return v;
    }

    Pencil* pencil_;
    VectorXd scales_;
    mutable VectorXd work_, parts_;
    std::uint64_t draws_ = 0;
};

/// Plain Arnoldi steps, since Spectra does not give out a Ritz value that has not converged.
class Arnoldi {
public:
    Arnoldi(Operator& op, Index steps) : h_(MatrixXd::Zero(steps + 1, steps)) {
        MatrixXd v(op.rows(), steps + 1);
        v.col(0) = op.fresh_start();
        if (v.col(0).isZero(0)) return;
        v.col(0).normalize();
        // A step that keeps this share of its length magnifies the loss of orthogonality by no more than its inverse.
        const double safe_share = std::pow(epsilon / orthogonal_enough, 1 / static_cast<double>(steps));
        VectorXd parts(steps);
        for (Index j = 0; j < steps; ++j) {
            auto next = v.col(j + 1);
            op.perform_op(v.col(j).data(), next.data());
            const double size = next.norm();
            for (int pass = 0; pass == 0 || (pass == 1 && h_(j + 1, j) < safe_share * size); ++pass) {
                parts.head(j + 1).noalias() = v.leftCols(j + 1).transpose() * next;
                next.noalias() -= v.leftCols(j + 1) * parts.head(j + 1);
                h_.col(j).head(j + 1) += parts.head(j + 1);
                op.deflate(next);
                h_(j + 1, j) = next.norm();
            }
            steps_ = j + 1;
            if (h_(j + 1, j) <= invariant * size) return;
            next *= 1 / h_(j + 1, j);
        }
    }

    /// Not below the largest magnitude of a Ritz value, and soon as near to it as a QR iteration would come: the
    /// 2^k-th root of the norm of H^(2^k), by Gelfand's formula.
    [[nodiscard]] double spectral_radius() const {
        MatrixXd power = h_.topLeftCorner(steps_, steps_);
        MatrixXd square(steps_, steps_);
        double radius = 1;
        for (int k = 0; k <= squarings; ++k, power.swap(square)) {
            const double size = power.norm();
            radius *= std::pow(size, std::ldexp(1.0, -k));
            if (!std::isnormal(size)) break;
            power *= 1 / size;
            square.noalias() = power * power;
        }
        return radius;
    }

    /// The Ritz value of the largest magnitude, if its relative residual is below `residual`.
    [[nodiscard]] std::optional<std::complex<double>> dominant(double residual) const {
        const Eigen::EigenSolver<MatrixXd> ritz(h_.topLeftCorner(steps_, steps_));
        Index best = 0;
        const double largest = ritz.eigenvalues().cwiseAbs().maxCoeff(&best);
        if (!(h_(steps_, steps_ - 1) * std::abs(ritz.eigenvectors()(steps_ - 1, best)) < residual * largest))
            return std::nullopt;
        return ritz.eigenvalues()[best];
    }

private:
    MatrixXd h_;
    Index steps_ = 0;
};

[[noreturn]] void throw_breakdown() {
    throw PencilFailure{
        {Status::not_converged,
         "the Arnoldi iteration broke down. The problem may have no eigenvalues, as with all conditions at one end"}};
}

void extend_basis(Operator& op, Index count) {
    const VectorXd start = op.fresh_start();
    if (start.isZero(0)) return;
    Spectra::GenEigsSolver<Operator> solver(op, count, 2 * count + spare_vectors);
    try {
        solver.init(start.normalized().eval().data());
        solver.compute(Spectra::SortRule::LargestMagn, most_restarts, arnoldi_tolerance);
    } catch (const std::logic_error&) {
        throw_breakdown();
    } catch (const std::runtime_error&) {
        throw_breakdown();
    }
    const Eigen::VectorXcd values = solver.eigenvalues();
    const Eigen::MatrixXcd vectors = solver.eigenvectors();
    for (Index i = 0; i < values.size(); ++i) {
        if (std::abs(values[i]) < 10 * infinite_eigenvalue * std::abs(values[0])) continue;
        op.add_to_basis(vectors.col(i).real());
        if (values[i].imag() != 0) op.add_to_basis(vectors.col(i).imag());
    }
}

/// Rayleigh-Ritz on the basis. Returns the distance of the nearest eigenvalue.
double extract(Operator& op, double shift, SpectralWindow& window) {
    MatrixXd image(op.rows(), op.basis.cols());
    for (Index j = 0; j < image.cols(); ++j) op.apply_whole(op.basis.col(j).data(), image.col(j).data());
    window.found.clear();
    if (image.cols() == 0) return infinity;
    const Eigen::EigenSolver<MatrixXd> ritz(op.basis.transpose() * image);
    if (ritz.info() != Eigen::Success)
        throw PencilFailure{{Status::not_converged, "the QR iteration for the eigenvalues did not converge"}};
    const double largest = ritz.eigenvalues().cwiseAbs().maxCoeff();
    for (Index j = 0; j < image.cols(); ++j) {
        const std::complex<double> value = ritz.eigenvalues()[j];
        if (std::abs(value) > infinite_eigenvalue * largest)
            window.found.push_back({shift + op.factor / value, op.unscaled(image * ritz.pseudoEigenvectors().col(j))});
    }
    return op.factor / largest;
}

}  // namespace

SpectralWindow window_at_shift(Pencil& pencil, std::size_t count) {
    Operator op(pencil);
    SpectralWindow window;
    const auto wanted = static_cast<Index>(count);
    double nearest = infinity;
    double missing = infinity;  // The distance of the nearest eigenvalue that the basis lacks.
    if (op.rows() <= 2 * (2 * wanted + spare_vectors)) {
        op.basis.setIdentity(op.rows(), op.rows());
        nearest = extract(op, pencil.shift(), window);
    } else {
        for (Index round = 0; round < most_extensions && op.basis.cols() + 2 * (wanted + spare_vectors) < op.rows();
             ++round) {
            const Index before = op.basis.cols();
            extend_basis(op, wanted);
            missing = op.factor / Arnoldi(op, steps_for_missing).spectral_radius();
            nearest = extract(op, pencil.shift(), window);
            const auto is_beyond = [&](const Candidate& c) {
                return std::abs(c.mu - pencil.shift()) > (1 + missing_margin / 2) * missing;
            };
            if (op.basis.cols() == before ||
                2 * std::ranges::count_if(window.found, is_beyond) < std::ssize(window.found))
                break;
        }
    }
    window.radius = std::min((1 - missing_margin) * missing, greatest_spread * nearest);
    return window;
}

std::optional<std::complex<double>> prominent_eigenvalue(Pencil& pencil, double reach) {
    Operator op(pencil);
    const Arnoldi arnoldi(op, std::min(steps_for_prominent, op.rows()));
    if (!(arnoldi.spectral_radius() * reach > op.factor)) return std::nullopt;
    const auto value = arnoldi.dominant(prominent_residual);
    if (!value || !(std::abs(*value) * reach > op.factor)) return std::nullopt;
    return pencil.shift() + op.factor / *value;
}

}  // namespace bvplab
