//! X.509 version 1 certificates, which `openssl x509 -req` makes and rustls does not read.

use rustls::{
    CertificateError, DigitallySignedStruct, client::danger::HandshakeSignatureValid,
    crypto::WebPkiSupportedAlgorithms, pki_types::SubjectPublicKeyInfoDer,
};

const INTEGER: u8 = 0x02;
const SEQUENCE: u8 = 0x30;

/// The public key, if the certificate is of version 1: its first field is then the serial number.
pub(super) fn public_key(certificate: &[u8]) -> Option<SubjectPublicKeyInfoDer<'_>> {
    let (parts, _) = element(certificate, SEQUENCE)?;
    let (mut fields, _) = element(parts, SEQUENCE)?;
    // The serial number, the algorithm, the issuer, the dates and the subject.
    for tag in [INTEGER, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE] {
        fields = element(fields, tag)?.1;
    }
    let (_, rest) = element(fields, SEQUENCE)?;
    Some(fields[..fields.len() - rest.len()].into())
}

/// The content of the DER element at the start of `bytes`, and what follows it.
fn element(bytes: &[u8], tag: u8) -> Option<(&[u8], &[u8])> {
    let (length, rest) = match bytes.strip_prefix(&[tag])? {
        [short @ ..=0x7f, rest @ ..] => (u16::from(*short), rest),
        [0x81, low, rest @ ..] => (u16::from(*low), rest),
        [0x82, high, low, rest @ ..] => (u16::from_be_bytes([*high, *low]), rest),
        _ => return None,
    };
    rest.split_at_checked(length.into())
}

/// rustls checks a bare key's signature only for TLS 1.3.
pub(super) fn verify_tls12_signature(
    message: &[u8],
    key: &SubjectPublicKeyInfoDer<'_>,
    signed: &DigitallySignedStruct,
    algorithms: &WebPkiSupportedAlgorithms,
) -> Result<HandshakeSignatureValid, rustls::Error> {
    let key =
        webpki::RawPublicKeyEntity::try_from(key).map_err(|_| CertificateError::BadEncoding)?;
    let of_scheme = algorithms
        .mapping
        .iter()
        .filter(|(scheme, _)| *scheme == signed.scheme);
    let is_valid = (of_scheme.flat_map(|(_, algorithms)| *algorithms)).any(|algorithm| {
        key.verify_signature(*algorithm, message, signed.signature())
            .is_ok()
    });
    match is_valid {
        true => Ok(HandshakeSignatureValid::assertion()),
        false => Err(CertificateError::BadSignature.into()),
    }
}
