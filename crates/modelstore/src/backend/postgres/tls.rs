//! The meaning of `sslmode` and its companions, as libpq defines them.

use std::{str::FromStr, sync::Arc};

use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
    client::{
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_cert_signed_by_trust_anchor, verify_server_name,
    },
    crypto::{self, WebPkiSupportedAlgorithms},
    pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime, pem::PemObject},
    server::ParsedCertificate,
    sign::{CertifiedKey, SingleCertAndKey},
};

use super::version_one;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    Disable,
    Allow,
    #[default]
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

impl FromStr for Mode {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text {
            "disable" => Self::Disable,
            "allow" => Self::Allow,
            "prefer" => Self::Prefer,
            "require" => Self::Require,
            "verify-ca" => Self::VerifyCa,
            "verify-full" => Self::VerifyFull,
            _ => {
                return Err(
                    "sslmode must be disable, allow, prefer, require, verify-ca or verify-full",
                );
            }
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Options {
    pub mode: Mode,
    pub root_certificates: Option<String>,
    pub certificate: Option<String>,
    pub key: Option<String>,
}

impl Options {
    pub fn client_config(&self) -> Result<ClientConfig, String> {
        let provider = provider();
        let keys = provider.key_provider;
        let verifier = Verifier {
            trust: self.trust()?,
            check_name: self.mode == Mode::VerifyFull,
            algorithms: provider.signature_verification_algorithms,
        };
        let builder = ClientConfig::builder_with_provider(Arc::new(provider))
            .with_safe_default_protocol_versions()
            .map_err(|cause| cause.to_string())?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let mut config = match (&self.certificate, &self.key) {
            (None, None) => builder.with_no_client_auth(),
            (Some(certificate), Some(key)) => {
                let key = PrivateKeyDer::from_pem_file(key)
                    .map_err(|cause| format!("cannot read sslkey {key}: {cause}"))?;
                let unusable = |cause| format!("cannot use sslcert with sslkey: {cause}");
                let key = keys.load_private_key(key).map_err(unusable)?;
                let pair = CertifiedKey::new(read_certificates("sslcert", certificate)?, key);
                // rustls cannot compare the keys of version 1. The server does, in the handshake.
                if version_one::public_key(&pair.cert[0]).is_none() {
                    pair.keys_match().map_err(unusable)?;
                }
                builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(pair)))
            }
            _ => return Err("sslcert and sslkey go together".to_owned()),
        };
        // PostgreSQL 17 wants this for `sslnegotiation=direct`; earlier servers ignore it.
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        Ok(config)
    }

    /// Whom the server's certificate must come from, if anyone.
    fn trust(&self) -> Result<Option<Trust>, String> {
        let certificates = match (self.mode, self.root_certificates.as_deref()) {
            (Mode::Disable, _) | (Mode::Allow | Mode::Prefer | Mode::Require, None) => {
                return Ok(None);
            }
            (Mode::VerifyFull, None | Some("system")) => {
                rustls_native_certs::load_native_certs().certs
            }
            // Anyone can get a public authority's certificate for some name or other.
            (_, Some("system")) => {
                return Err("sslrootcert=system needs sslmode=verify-full".to_owned());
            }
            (Mode::VerifyCa, None) => {
                return Err("sslmode=verify-ca needs sslrootcert=FILE".to_owned());
            }
            (_, Some(path)) => read_certificates("sslrootcert", path)?,
        };
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(certificates.iter().cloned());
        Ok(Some(Trust {
            roots,
            certificates,
        }))
    }
}

/// ring, because the other provider adds minutes of C to every build.
#[allow(deprecated, reason = "it lacks only post-quantum key exchange")]
fn provider() -> crypto::CryptoProvider {
    crypto::ring::default_provider()
}

fn read_certificates(option: &str, path: &str) -> Result<Vec<CertificateDer<'static>>, String> {
    match CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(certificates) if certificates.is_empty() => {
            Err(format!("{option} {path} holds no PEM certificate"))
        }
        Ok(certificates) => Ok(certificates),
        Err(cause) => Err(format!("cannot read {option} {path}: {cause}")),
    }
}

#[derive(Debug)]
struct Trust {
    roots: RootCertStore,
    certificates: Vec<CertificateDer<'static>>,
}

/// Checks as much as the mode asks for. The handshake's signatures are checked in every mode.
#[derive(Debug)]
struct Verifier {
    trust: Option<Trust>,
    check_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        server_name: &ServerName<'_>,
        _ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let Some(Trust {
            roots,
            certificates,
        }) = &self.trust
        else {
            return Ok(ServerCertVerified::assertion());
        };
        if version_one::public_key(certificate).is_some() {
            let why = "the server's certificate is of X.509 version 1, and only version 3 can be checked against an authority";
            return Err(rustls::Error::General(why.to_owned()));
        }
        let parsed = ParsedCertificate::try_from(certificate)?;
        match verify_server_cert_signed_by_trust_anchor(
            &parsed,
            roots,
            intermediates,
            now,
            self.algorithms.all,
        ) {
            // A self-signed certificate is usually marked as an authority, which rustls will not
            // have from a server. It is good enough when it is the very one that the user trusts.
            Err(rustls::Error::InvalidCertificate(CertificateError::Other(_)))
                if certificates.contains(certificate) => {}
            outcome => outcome?,
        }
        if self.check_name {
            verify_server_name(&parsed, server_name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        match version_one::public_key(certificate) {
            Some(key) => {
                version_one::verify_tls12_signature(message, &key, signature, &self.algorithms)
            }
            None => {
                crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
            }
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        match version_one::public_key(certificate) {
            Some(key) => crypto::verify_tls13_signature_with_raw_key(
                message,
                &key,
                signature,
                &self.algorithms,
            ),
            None => {
                crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
            }
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_self_signed_certificate_passes_only_if_it_is_the_trusted_one_and_in_date() {
        let Ok(folder) = std::env::var("EARMARK_TEST_POSTGRES_CERTS") else {
            return eprintln!("skipped: EARMARK_TEST_POSTGRES_CERTS is not set");
        };
        let root_certificates = Some(format!("{folder}/ca.crt"));
        let options = Options {
            mode: Mode::VerifyCa,
            root_certificates,
            ..Options::default()
        };
        let algorithms = provider().signature_verification_algorithms;
        let verifier = Verifier {
            trust: options.trust().unwrap(),
            check_name: false,
            algorithms,
        };
        let passes = |file: &str, now| {
            let certificate = CertificateDer::from_pem_file(format!("{folder}/{file}")).unwrap();
            let name = ServerName::try_from("localhost").unwrap();
            verifier
                .verify_server_cert(&certificate, &[], &name, &[], now)
                .is_ok()
        };
        let next_year = Duration::from_secs(UnixTime::now().as_secs() + 365 * 86_400);
        assert!(passes("ca.crt", UnixTime::now()));
        assert!(!passes("ca.crt", UnixTime::since_unix_epoch(next_year)));
        assert!(!passes("other-ca.crt", UnixTime::now()));
    }
}
