import java.io.File;
import java.io.FileInputStream;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import javax.xml.crypto.dsig.XMLSignature;
import javax.xml.crypto.dsig.XMLSignatureFactory;
import javax.xml.crypto.dsig.dom.DOMValidateContext;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Usage: Verify CERTIFICATE FILE... Prints "valid" or "invalid" for each file. */
public class Verify {
    public static void main(String[] args) throws Exception {
        PublicKey key = CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream(args[0])).getPublicKey();
        DocumentBuilderFactory parsers = DocumentBuilderFactory.newDefaultNSInstance();
        for (int i = 1; i < args.length; i++) {
            Node signature = parsers.newDocumentBuilder().parse(new File(args[i]))
                    .getElementsByTagNameNS(XMLSignature.XMLNS, "Signature").item(0);
            DOMValidateContext context = new DOMValidateContext(key, signature);
            context.setIdAttributeNS((Element) signature.getParentNode(), null, "id");
            // Secure validation forbids SHA-1, which is among the hashes under test.
            context.setProperty("org.jcp.xml.dsig.secureValidation", false);
            boolean valid = XMLSignatureFactory.getInstance("DOM").unmarshalXMLSignature(context).validate(context);
            System.out.println(valid ? "valid" : "invalid");
        }
    }
}
