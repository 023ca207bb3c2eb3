//! ECDSA on the curve P-521, which servers' certificates may use and ring lacks.

use std::sync::LazyLock;

use p521::ecdsa::{Signature, VerifyingKey, signature::hazmat::PrehashVerifier};
use rustls::{
    SignatureScheme,
    crypto::WebPkiSupportedAlgorithms,
    pki_types::{AlgorithmIdentifier, InvalidSignature, SignatureVerificationAlgorithm, alg_id},
};
use sha2::{Digest, Sha256, Sha384, Sha512};

/// The provider's algorithms and these.
pub(super) static ALGORITHMS: LazyLock<WebPkiSupportedAlgorithms> = LazyLock::new(|| {
    const ALL: &[&dyn SignatureVerificationAlgorithm] =
        &[&P521::Sha512, &P521::Sha384, &P521::Sha256];
    let ring = provider().signature_verification_algorithms;
    let handshake = (SignatureScheme::ECDSA_NISTP521_SHA512, &ALL[..1]);
    WebPkiSupportedAlgorithms {
        all: [ring.all, ALL].concat().leak(),
        mapping: [ring.mapping, &[handshake]].concat().leak(),
    }
});

/// ring, because the other provider adds minutes of C to every build.
#[allow(deprecated, reason = "it lacks only post-quantum key exchange")]
pub(super) fn provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

#[derive(Debug)]
enum P521 {
    Sha256,
    Sha384,
    Sha512,
}

impl SignatureVerificationAlgorithm for P521 {
    fn verify_signature(
        &self,
        public_key: &[u8],
        message: &[u8],
        signature: &[u8],
    ) -> Result<(), InvalidSignature> {
        let digest = match self {
            Self::Sha256 => Sha256::digest(message).to_vec(),
            Self::Sha384 => Sha384::digest(message).to_vec(),
            Self::Sha512 => Sha512::digest(message).to_vec(),
        };
        // The same number at SHA-512's length, since the crate may refuse a short digest.
        let digest = [&[0; 64][digest.len()..], &digest].concat();
        let key = VerifyingKey::from_sec1_bytes(public_key).or(Err(InvalidSignature))?;
        let signature = Signature::from_der(signature).or(Err(InvalidSignature))?;
        key.verify_prehash(&digest, &signature)
            .or(Err(InvalidSignature))
    }

    fn public_key_alg_id(&self) -> AlgorithmIdentifier {
        alg_id::ECDSA_P521
    }

    fn signature_alg_id(&self) -> AlgorithmIdentifier {
        match self {
            Self::Sha256 => alg_id::ECDSA_SHA256,
            Self::Sha384 => alg_id::ECDSA_SHA384,
            Self::Sha512 => alg_id::ECDSA_SHA512,
        }
    }
}
