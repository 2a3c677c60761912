"""The one call of VOMS Admin's SOAP interface that sites use to build their grid-mapfiles."""

from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from vomes.errors import Refusal
from vomes.exports.standing import exported_subjects
from vomes.groups.lookups import find_group
from vomes.organizations.models import VO

METHOD = "getGridmapUsers"
MOST_REQUEST_BYTES = 64 * 1024
NAMESPACES = {
    "soapenv": "http://schemas.xmlsoap.org/soap/envelope/",
    "soapenc": "http://schemas.xmlsoap.org/soap/encoding/",
    "xsd": "http://www.w3.org/2001/XMLSchema",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}


def read_call(request: bytes) -> tuple[str, str]:
    """Return the method and container of a SOAP request. The argument's element can have any name."""
    if len(request) > MOST_REQUEST_BYTES:
        raise Refusal(f"The request is past the limit of {MOST_REQUEST_BYTES // 1024} KB.")
    try:
        call = fromstring(request, forbid_dtd=True).find("soapenv:Body/*", NAMESPACES)
    except DefusedXmlException:
        raise Refusal("Document types and entities are not accepted.") from None
    except (ParseError, LookupError, ValueError):  # the last two are unusable encodings
        raise Refusal("The request is not well-formed XML.") from None
    if call is None:
        raise Refusal("The request has no call in a SOAP 1.1 body.")
    return call.tag.rpartition("}")[2], "".join(call.itertext()).strip()


def answer(vo: VO, method: str, container: str) -> bytes:
    if method != METHOD:
        raise Refusal(f"The only method is {METHOD}.")
    # An unknown container is refused: everyone would get the account that a site keeps for one role.
    subjects = exported_subjects(vo, find_group(vo, f"/{container}"))
    response = Element(f"{METHOD}Response", {"soapenv:encodingStyle": NAMESPACES["soapenc"]})
    kind = {"xsi:type": "soapenc:Array", "soapenc:arrayType": f"xsd:string[{len(subjects)}]"}
    array = SubElement(response, f"{METHOD}Return", kind)
    for subject in subjects:
        SubElement(array, f"{METHOD}Return", {"xsi:type": "xsd:string"}).text = subject
    return _in_envelope(response)


def fault(message: str) -> bytes:
    element = Element("soapenv:Fault")
    SubElement(element, "faultcode").text = "soapenv:Client"
    SubElement(element, "faultstring").text = message
    return _in_envelope(element)


def _in_envelope(content: Element) -> bytes:
    # Clients search for the text "soapenv:Body", so the prefixes are written by hand.
    envelope = Element("soapenv:Envelope", {f"xmlns:{prefix}": uri for prefix, uri in NAMESPACES.items()})
    SubElement(envelope, "soapenv:Body").append(content)
    return bytes(tostring(envelope, encoding="UTF-8", xml_declaration=True))
