//! Checks a server's certificate.

use std::sync::Arc;

use rustls::{
    CertificateError, DigitallySignedStruct, RootCertStore, SignatureScheme,
    client::{
        WebPkiServerVerifier,
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_name,
    },
    crypto::{self, CryptoProvider},
    pki_types::{CertificateDer, CertificateRevocationListDer, ServerName, UnixTime},
    server::ParsedCertificate,
};

use super::{
    p521::{ALGORITHMS, provider},
    version_one,
};

/// The authorities that the server's certificate must come from.
#[derive(Debug)]
pub(super) struct Trust {
    chain: Arc<WebPkiServerVerifier>,
    certificates: Vec<CertificateDer<'static>>,
}

impl Trust {
    pub fn new(
        certificates: Vec<CertificateDer<'static>>,
        revoked: Vec<CertificateRevocationListDer<'static>>,
    ) -> Result<Self, String> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(certificates.iter().cloned());
        let provider = CryptoProvider {
            signature_verification_algorithms: *ALGORITHMS,
            ..provider()
        };
        let chain = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.into());
        let chain = chain
            .with_crls(revoked)
            .enforce_revocation_expiration()
            .build();
        Ok(Self {
            chain: chain.map_err(|cause| format!("cannot use sslrootcert or sslcrl: {cause}"))?,
            certificates,
        })
    }
}

/// Checks as much as the mode asks for. The handshake's signatures are checked in every mode.
#[derive(Debug)]
pub(super) struct Verifier {
    pub trust: Option<Trust>,
    pub check_name: bool,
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
            chain,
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
        match chain.verify_server_cert(certificate, intermediates, server_name, &[], now) {
            // The name is looked at last, and only one mode cares for it.
            Err(rustls::Error::InvalidCertificate(
                CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. },
            )) => {}
            // A self-signed certificate is usually marked as an authority, which rustls will not
            // have from a server. It is good enough when it is the very one that the user trusts.
            Err(rustls::Error::InvalidCertificate(CertificateError::Other(_)))
                if certificates.contains(certificate) => {}
            Err(error) => return Err(error),
            Ok(_) => {}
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
            Some(key) => version_one::verify_tls12_signature(message, &key, signature, &ALGORITHMS),
            None => crypto::verify_tls12_signature(message, certificate, signature, &ALGORITHMS),
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        match version_one::public_key(certificate) {
            Some(key) => {
                crypto::verify_tls13_signature_with_raw_key(message, &key, signature, &ALGORITHMS)
            }
            None => crypto::verify_tls13_signature(message, certificate, signature, &ALGORITHMS),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        ALGORITHMS.supported_schemes()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use rustls::pki_types::pem::PemObject;

    use super::*;

    #[test]
    fn a_self_signed_certificate_passes_only_if_it_is_the_trusted_one_and_in_date() {
        let Ok(folder) = std::env::var("EARMARK_TEST_POSTGRES_CERTS") else {
            return eprintln!("skipped: EARMARK_TEST_POSTGRES_CERTS is not set");
        };
        let authority = CertificateDer::from_pem_file(format!("{folder}/ca.crt")).unwrap();
        let verifier = Verifier {
            trust: Some(Trust::new(vec![authority], Vec::new()).unwrap()),
            check_name: false,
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
